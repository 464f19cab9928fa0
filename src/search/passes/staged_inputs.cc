#include "search/passes/staged_inputs.h"

#include <unistd.h>

#include <array>

#include "io/output.h"

namespace dmgrep {
namespace {

void append_string(SpillFile& file, std::string_view text) {
  file.append_value(uint64_t{text.size()});
  file.append(text);
}

std::string take_string(const Storage& file, uint64_t& position) {
  std::string text(file.value_at<uint64_t>(position), '\0');
  position += sizeof(uint64_t);
  position += file.read_at(position, text);
  return text;
}

class CopiedText : public RangeSource {
 public:
  CopiedText(const Storage& copies, uint64_t begin, uint64_t end, InputFailure failure)
      : RangeSource(copies, begin, end), failure_(std::move(failure)) {}

  size_t read(std::span<char> buffer) override {
    const size_t count = RangeSource::read(buffer);
    if (count == 0) failure_.throw_if_set();
    return count;
  }

 private:
  InputFailure failure_;
};

[[noreturn]] void refuse_changed(const WalkEntry& entry) {
  throw Error(entry.path, "changed between passes over it; pipe it in, or give more --memory");
}

}  // namespace

StagedInputs::StagedInputs(Inputs& original) : original_(original) {
  original.rewind();
  uint64_t count = 0;
  while (const std::optional<WalkEntry> entry = original.next()) {
    if (++count > UINT32_MAX) throw Error("passes take at most 4294967295 files; give more --memory");
    entries_.append_value(std::array<uint8_t, 2>{static_cast<uint8_t>(entry->kind), entry->in_directory});
    append_string(entries_, entry->path);
    append_string(entries_, entry->message);
  }
}

std::optional<WalkEntry> StagedInputs::next() {
  if (next_entry_ == entries_.size()) return std::nullopt;
  const auto flags = entries_.value_at<std::array<uint8_t, 2>>(next_entry_);
  next_entry_ += sizeof flags;
  return WalkEntry{static_cast<WalkEntry::Kind>(flags[0]), take_string(entries_, next_entry_),
                   take_string(entries_, next_entry_), flags[1] != 0};
}

std::unique_ptr<Input> StagedInputs::open(const WalkEntry& entry, uint64_t number, unsigned /*threads*/) {
  last_opened_ = static_cast<uint32_t>(number);
  while (!sealed_ && stages_.size() <= number * sizeof(Stage)) {
    stages_.append_value(stages_.size() == number * sizeof(Stage) ? stage(entry, number) : Stage{});
  }
  const auto staged = stages_.value_at<Stage>(number * sizeof(Stage));
  if (staged.kind == Kind::kNeverOpened) refuse_changed(entry);
  if (staged.kind == Kind::kPlain) {
    if (entry.path == "-") lseek(STDIN_FILENO, static_cast<off_t>(staged.begin), SEEK_SET);
    return reopen(entry, number, staged.version);
  }
  uint64_t position = staged.end;
  std::string name = take_string(copies_, position);
  InputFailure failure{take_string(copies_, position), copies_.value_at<bool>(position)};
  if (staged.kind == Kind::kUnreadable) failure.throw_if_set();
  return std::make_unique<Input>(
      std::move(name), std::make_unique<CopiedText>(copies_, staged.begin, staged.end, std::move(failure)));
}

StagedInputs::Stage StagedInputs::stage(const WalkEntry& entry, uint64_t number) {
  Stage staged{.kind = Kind::kUnreadable, .begin = copies_.size()};
  std::string name;
  InputFailure failure;
  try {
    const off_t start = entry.path == "-" ? lseek(STDIN_FILENO, 0, SEEK_CUR) : 0;
    const std::unique_ptr<Input> input = original_.open(entry, number, 1);
    if (input->is_plain_file()) {
      input->leave_at(input->size());
      return {.kind = Kind::kPlain, .version = input->version(), .begin = static_cast<uint64_t>(start)};
    }
    staged.kind = Kind::kCopied;
    name = input->name();
    copies_.append_all(*input);
  } catch (const InputError& error) {
    failure = InputFailure::of(error);
  }
  staged.end = copies_.size();
  append_string(copies_, name);
  append_string(copies_, failure.message);
  copies_.append_value(failure.is_refusal);
  return staged;
}

std::unique_ptr<Input> StagedInputs::reopen(const WalkEntry& entry, uint64_t number, uint64_t version) {
  try {
    std::unique_ptr<Input> input = original_.open(entry, number, 1);
    // The output grows as the report is printed, and the search has its own error for that.
    if (input->version() != version && input->id() != FileOutput().regular_file_id()) refuse_changed(entry);
    return input;
  } catch (const InputError& error) {
    throw Error(error.what());  // ends the run, as the hits of this pass would be missing
  }
}

}  // namespace dmgrep
