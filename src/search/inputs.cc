#include "search/inputs.h"

#include <sys/stat.h>

namespace dmgrep {

OperandInputs::OperandInputs(std::vector<std::string> operands, WalkOptions walk, InputOptions input,
                             Budget& budget)
    : operands_(std::move(operands)),
      walk_options_(std::move(walk)),
      input_options_(std::move(input)),
      budget_(budget) {}

void OperandInputs::rewind() { walk_.reset(); }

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

std::unique_ptr<Input> OperandInputs::open(const WalkEntry& entry, uint64_t /*number*/, unsigned threads) {
  InputOptions options = input_options_;
  options.threads = threads;
  return std::make_unique<Input>(entry.path, options, budget_);
}

}  // namespace dmgrep
