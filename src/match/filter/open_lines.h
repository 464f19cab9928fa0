#pragma once

#include <cstdint>

#include "base/bits.h"
#include "match/filter/places.h"

namespace dmgrep {

// The places of a stretch whose lines have no hit yet. Lines are never listed: a subtraction works on all
// those of a word at once, as its borrow runs from a line's start to the first bit that is set. With the
// lowest bit on the left:
//
//   text            ab.cde.fg.      where . is a line end
//   places          0100110000
//   stops           0110111001      places or line ends
//   starts          1001000100
//   stops - starts  1011011110      each line's first stop is cleared
//   first places    0100100000      the places that were cleared
class OpenLines {
 public:
  explicit OpenLines(char line_end) {
    NibbleSets only;
    only.add(line_end, 1);
    line_end_ = ShuffleMasks::for_one_byte(only);
  }

  // A line end belongs to the line before it.
  void start(const char* text, size_t count) {
    words_ = words_for(count);
    is_last_closed_ = false;
    match_masks(line_end_, text, nullptr, nullptr, count, ends_.data());
    std::fill_n(open_.begin(), words_, ~uint64_t{0});
    open_[words_ - 1] >>= -count % 64;
    ends_[words_ - 1] &= open_[words_ - 1];
  }

  PlaceBits& open_places() { return open_; }
  void keep_open(PlaceBits& places) const {
    for (size_t word = 0; word < words_; ++word) places[word] &= open_[word];
  }

  // Moves the first of each line's `places` to `firsts`.
  void take_firsts(PlaceBits& places, PlaceBits& firsts) const {
    uint64_t starts_line = 1;
    for (size_t word = 0; word < words_; ++word) {
      const uint64_t stops = places[word] | ends_[word];
      const uint64_t starts = ends_[word] << 1 | starts_line;
      firsts[word] = places[word] & ~(stops - starts);
      places[word] ^= firsts[word];
      starts_line = ends_[word] >> 63 | (stops < starts ? 1 : 0);
    }
  }

  // Closes the rest of each open line that has one of `hits`, and no more than one.
  void close_from(const PlaceBits& hits) {
    uint64_t goes_on = 0;
    for (size_t word = 0; word < words_; ++word) {
      const uint64_t from = (hits[word] & open_[word]) | goes_on;
      open_[word] &= ~(ends_[word] ^ (ends_[word] - from));
      goes_on = ends_[word] < from ? 1 : 0;
    }
    is_last_closed_ = is_last_closed_ || goes_on != 0;
  }

  // Closes the starts of those lines too.
  void close_whole() {
    uint64_t goes_on = is_last_closed_ ? 1 : 0;
    // A borrow cannot run backwards, so the bits spread to their lines' starts in doubling steps.
    for (size_t word = words_; word-- != 0;) {
      if (goes_on != 0 && (ends_[word] & open_[word]) == 0) {
        open_[word] = 0;
        continue;
      }
      uint64_t inside = ~ends_[word];
      uint64_t closed = (ends_[word] & ~open_[word]) | (goes_on << 63 & inside);
#pragma GCC unroll 6
      for (unsigned step = 1; step < 64; step *= 2) {
        closed |= inside & closed >> step;
        inside &= inside >> step;
      }
      open_[word] &= ~closed;
      goes_on = closed & 1;
    }
  }

 private:
  ShuffleMasks line_end_;
  size_t words_ = 0;
  bool is_last_closed_ = false;  // the line that goes on past the stretch
  PlaceBits ends_{};
  PlaceBits open_{};
};

}  // namespace dmgrep
