#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "base/bytes.h"
#include "base/window.h"
#include "match/matcher.h"
#include "platform/platform.h"
#include "search/text/block_reader.h"

// Finding and numbering the lines of a block, after the hits are known.

namespace dmgrep {

// The offset that tells which line a hit is in: that of its last byte, or where an empty one stands.
inline uint64_t place_of(const Hit& hit) { return hit.end - (hit.end != hit.start ? 1 : 0); }

// The offset after the first line end at or after `offset`, or kNowhere if the block has none.
inline uint64_t next_line_start(const Block& block, uint64_t offset, char line_end) {
  offset = std::max(offset, block.offset);
  const void* found = std::memchr(block.at(offset), line_end, block.end() - offset);
  return found == nullptr ? kNowhere : block.offset + (static_cast<const char*>(found) - block.data) + 1;
}

// The start of the line that holds `offset`, given an earlier line's start after which only the block has
// line ends.
inline uint64_t line_start(const Block& block, uint64_t offset, uint64_t earlier_start, char line_end) {
  const uint64_t from = std::max(earlier_start, block.offset);
  const char* found =
      offset > from ? platform::find_last_byte(block.at(from), line_end, offset - from) : nullptr;
  return found == nullptr ? earlier_start : block.offset + (found - block.data) + 1;
}

// Counts a piece's line ends, each once. Those before the piece are asked for only if a number is needed.
class LineNumbers {
 public:
  LineNumbers() = default;
  // `start` is the piece's beginning, or else the first line start after it.
  LineNumbers(Piece& piece, uint64_t start, char line_end)
      : unasked_(&piece), line_end_(line_end), counted_to_(start), ends_(start > piece.begin ? 1 : 0) {}

  // The number, from 1, of the line that holds `offset`, which is not in an earlier line than any before.
  uint64_t at(const Block& block, uint64_t offset) {
    if (unasked_ != nullptr) ends_ += std::exchange(unasked_, nullptr)->lines_before();
    count_to(block, offset);
    return ends_ + 1;
  }
  void end_block(const Block& block) { count_to(block, block.end()); }

 private:
  void count_to(const Block& block, uint64_t offset) {
    if (offset <= counted_to_) return;
    ends_ += count_byte({block.at(counted_to_), offset - counted_to_}, line_end_);
    counted_to_ = offset;
  }

  Piece* unasked_ = nullptr;
  char line_end_ = '\n';
  uint64_t counted_to_ = 0;
  uint64_t ends_ = 0;
};

}  // namespace dmgrep
