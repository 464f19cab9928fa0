#include "overlap/shares.h"

namespace dmgrep {

void ShareCounter::reset() {
  in_file_.clear();
  in_other_ = {};
  forward_reached_ = reverse_reached_ = chunks_ = 0;
}

// Chunks can overlap almost wholly, so each marks only the stretches that the one before it lacked.
void ShareCounter::add(const Chunk& chunk) {
  ++chunks_;
  in_other_.add(chunk.in_other());
  const uint64_t end = chunk.in_other().end;
  const uint64_t reached = std::exchange(chunk.reverse ? reverse_reached_ : forward_reached_, end);
  const Range ends{chunk.file_begin + min_length_ - 1, chunk.in_file().end};
  const uint64_t fresh = std::min(end - reached, ends.size());
  in_file_.mark(chunk.reverse ? Range{ends.begin, ends.begin + fresh} : Range{ends.end - fresh, ends.end});
}

Shares ShareCounter::shares(uint64_t file_length, uint64_t other_length) {
  if (chunks_ == 0) return {};
  return {percentage(in_file_.measure(), file_length), percentage(in_other_.total, other_length), chunks_};
}

}  // namespace dmgrep
