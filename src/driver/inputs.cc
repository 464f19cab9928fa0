#include "driver/inputs.h"

#include <sys/stat.h>

#include <algorithm>

#include "io/compression/decompressor.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

class PeekingSource : public Source {
 public:
  explicit PeekingSource(Input& input) : input_(input) {}

  size_t read(std::span<char> buffer) override {
    const size_t count = input_.peek(offset_, buffer);
    offset_ += count;
    return count;
  }

 private:
  Input& input_;
  size_t offset_ = 0;
};

}  // namespace

std::optional<WalkEntry> OperandInputs::next() {
  if (!walk_) walk_.emplace(operands_, walk_options_);
  return walk_->next();
}

std::optional<uint64_t> OperandInputs::size_of(const WalkEntry& entry) const {
  struct stat status {};
  if (entry.kind != WalkEntry::Kind::kFile || entry.path == "-") return std::nullopt;
  if (stat(entry.path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return status.st_size;
}

std::unique_ptr<Input> OperandInputs::open(const WalkEntry& entry, uint64_t number, Decoding decoding) {
  if (number == 0 && previewed_) return std::move(previewed_);
  InputOptions options = input_options_;
  options.packed_hint = !entry.in_directory;
  auto input = std::make_unique<Input>(entry.path, options, budget_, std::move(decoding));
  if (check_) check_(entry, *input);
  return input;
}

void OperandInputs::preview(FunctionRef<void(Source&)> look) try {
  const std::optional<WalkEntry> entry = next();
  rewind();
  if (!entry || entry->kind != WalkEntry::Kind::kFile) return;
  const bool opens_again = size_of(*entry) && input_options_.pre.empty();
  std::vector<Diagnostic> repeated;
  std::optional<NoteCollector> collector;
  if (opens_again) collector.emplace(repeated);
  std::unique_ptr<Input> input = open(*entry, 0, {});
  PeekingSource start(*input);
  if (!opens_again) previewed_ = std::move(input);
  look(start);
} catch (const InputError&) {
  return;  // the search reports it
}

void OperandInputs::set_window_aside() {
  constexpr int kMostProbed = 1000;  // the search of a large tree must not wait for a walk through all of it
  if (!input_options_.decompress || !input_options_.pre.empty()) return;
  const InputOptions raw{.decompress = false, .binary = true};
  uint64_t largest = 0;
  std::optional<WalkEntry> entry;
  for (int count = 0; count < kMostProbed && (entry = next()); ++count) {
    try {
      if (size_of(*entry)) largest = std::max(largest, first_window_bytes(Input(entry->path, raw, budget_)));
    } catch (const InputError&) {
      continue;  // the search reports it
    }
  }
  rewind();
  if (largest <= WindowMemory::kAllowance || largest > budget_.available()) return;
  window_ = Reservation(budget_, largest, WindowMemory::kWhat);
  input_options_.free_window_bytes = WindowMemory::kAllowance + largest;
}

void OperandInputs::give_window_back() {
  window_ = Reservation();
  input_options_.free_window_bytes = WindowMemory::kAllowance;
}

}  // namespace dmgrep
