#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "match/filter/first_test.h"

namespace dmgrep {

// One thread's use of a filter, for an engine that takes the candidates of all bands together.
class CandidateFinder {
 public:
  explicit CandidateFinder(const Filter& filter);

  // The places among the `count` at `text` that may hold a key's last byte, in order and valid until the next
  // call. Looks at a stub and a neighbour for each, and needs a block's padding.
  std::span<const uint16_t> find(const char* text, size_t count);

  // For a place just found: the length of the longest key that may be there, or 0 if that is not known.
  size_t longest_at(uint16_t place) const { return knows_lengths_ ? lengths_[place] : 0; }

 private:
  size_t find_in_band(size_t index, const char* text, size_t count, uint16_t* places);
  size_t climb_levels(const Band& band, const char* text, size_t count, uint16_t* places, size_t live);
  size_t merge(size_t found, size_t more);

  const Filter& filter_;
  bool knows_lengths_;
  std::vector<FirstTest> first_tests_;
  PlaceBits bitmap_{};
  PlaceList found_;
  PlaceList more_;
  PlaceList scratch_;
  std::array<uint8_t, kMaxPlaces> lengths_;
};

}  // namespace dmgrep
