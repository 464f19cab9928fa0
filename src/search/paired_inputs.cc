#include "search/paired_inputs.h"

#include "record/interleaver.h"

namespace dmgrep {

std::optional<WalkEntry> PairedInputs::next() {
  if (next_ == run_.options.files.size()) return std::nullopt;
  WalkEntry entry;
  entry.path = run_.options.files[std::exchange(next_, next_ + 2)];
  return entry;
}

std::unique_ptr<Input> PairedInputs::open(const WalkEntry& entry, uint64_t number, Decoding decoding) {
  std::unique_ptr<Input> first = open_mate(entry.path, decoding);
  std::unique_ptr<Input> second = open_mate(run_.options.files[2 * number + 1], decoding);
  std::string name = first->name();
  return std::make_unique<Input>(std::move(name), interleave(std::move(first), std::move(second)));
}

std::unique_ptr<Input> PairedInputs::open_mate(const std::string& path, const Decoding& decoding) const {
  InputOptions options = run_.options.input;
  options.free_window_bytes /= 2;  // the two share one input's allowance
  auto mate = std::make_unique<Input>(path, options, run_.budget, decoding);
  if (run_.options.report.prints_hits() && mate->id() == run_.output.regular_file_id())
    throw InputError(mate->name(), "input file is also the output");
  return mate;
}

}  // namespace dmgrep
