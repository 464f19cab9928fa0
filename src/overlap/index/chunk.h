#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>

#include "base/function_ref.h"
#include "base/range.h"

namespace dmgrep {

// A stretch of the other text that occurs in FILE, and would not if it grew at either end; or under
// --max-gap, a chain of pieces.
struct Chunk {
  uint64_t other_begin = 0;
  uint64_t file_begin = 0;  // of the first occurrence
  uint64_t length = 0;
  bool reverse = false;     // FILE holds its reverse complement
  uint64_t other_gaps = 0;  // the bytes between a chain's pieces
  uint64_t file_gaps = 0;

  Range in_other() const { return {other_begin, other_begin + length + other_gaps}; }
  Range in_file() const { return {file_begin, file_begin + length + file_gaps}; }
  bool has_place_of(const Chunk& chunk) const {
    return in_other() == chunk.in_other() && reverse == chunk.reverse;
  }
  bool operator==(const Chunk&) const = default;
};

using ChunkSink = FunctionRef<void(const Chunk&)>;

// The order of the rows. Of two that begin together, the longer comes first.
inline bool is_reported_before(const Chunk& one, const Chunk& two) {
  return std::tuple(one.other_begin, one.reverse, two.in_other().end, two.length, one.file_begin,
                    one.file_gaps) < std::tuple(two.other_begin, two.reverse, one.in_other().end, one.length,
                                                two.file_begin, two.file_gaps);
}

// When FILE is compared with itself: as much of a match as repeats earlier text, which may be nothing.
// A reverse complement must lie wholly earlier, so of a palindrome the second half repeats the first.
inline Chunk as_later_copy(Chunk match) {
  if (!match.reverse) return match.file_begin < match.other_begin ? match : Chunk{};
  const uint64_t overlap = match.in_file().end - std::min(match.in_file().end, match.other_begin);
  const uint64_t cut = std::min((overlap + 1) / 2, match.length);
  return {match.other_begin + cut, match.file_begin, match.length - cut, true};
}

// Of matches in the order of the rows, tells those that lie within no other in the other text.
class Outermost {
 public:
  // `with_ties` keeps every place in FILE that does equally well.
  explicit Outermost(bool with_ties) : with_ties_(with_ties) {}

  bool admits(const Chunk& match) {
    Chunk& last = last_[match.reverse ? 1 : 0];
    const bool is_tie = match.has_place_of(last) && match.length == last.length && match != last;
    if (match.in_other().end <= last.in_other().end && !(with_ties_ && is_tie)) return false;
    last = match;
    return true;
  }

 private:
  bool with_ties_;
  Chunk last_[2];
};

}  // namespace dmgrep
