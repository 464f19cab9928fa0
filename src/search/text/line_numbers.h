#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "base/bytes.h"
#include "base/window.h"
#include "driver/searcher.h"
#include "match/matcher.h"

namespace dmgrep {

// The offset that tells which line a hit is in: that of its last byte, or where an empty one stands.
inline uint64_t place_of(const Hit& hit) { return hit.end - (hit.end != hit.start ? 1 : 0); }

// Counts a section's line ends, each once. Those before the section are asked for only if a number is needed.
class LineNumbers {
 public:
  LineNumbers() = default;
  // `skipped` lines end between the section's beginning and `start`.
  LineNumbers(Section& section, uint64_t start, uint64_t skipped, char line_end)
      : unasked_(&section), line_end_(line_end), counted_to_(start), ends_(skipped) {}

  // The number, from 1, of the line that holds `offset`, which is not in an earlier line than any before.
  uint64_t at(const Block& block, uint64_t offset) {
    if (unasked_ != nullptr) ends_ += std::exchange(unasked_, nullptr)->lines_before();
    count_to(block, offset);
    return ends_ + 1;
  }
  // Saves counting a line that has just been numbered. `end` is past its line end.
  void pass_line(uint64_t begin, uint64_t end) {
    if (begin != counted_to_) return;
    counted_to_ = end;
    ++ends_;
  }
  void end_block(const Block& block) { count_to(block, block.end()); }

 private:
  void count_to(const Block& block, uint64_t offset) {
    if (offset <= counted_to_) return;
    ends_ += count_byte({block.at(counted_to_), offset - counted_to_}, line_end_);
    counted_to_ = offset;
  }

  Section* unasked_ = nullptr;
  char line_end_ = '\n';
  uint64_t counted_to_ = 0;
  uint64_t ends_ = 0;
};

}  // namespace dmgrep
