#pragma once

// A place is the offset of a byte within a stretch of text. Sets of places are bitmaps or sorted lists.

#include <array>
#include <cstddef>
#include <cstdint>

#include "match/filter/shuffle_masks.h"

namespace dmgrep {

// Few enough that the lists of places stay in the first-level cache.
inline constexpr size_t kMaxPlaces = 8192;

// With a few words to spare, for code that writes or reads a little ahead.
using PlaceBits = std::array<uint64_t, kMaxPlaces / 64 + 8>;
using PlaceList = std::array<uint16_t, kMaxPlaces + kListBitsSlack>;

inline size_t words_for(size_t place_count) { return (place_count + 63) / 64; }
inline bool has_place(const PlaceBits& bits, size_t place) {
  return (bits[place / 64] >> place % 64 & 1) != 0;
}
inline void add_place(PlaceBits& bits, size_t place) { bits[place / 64] |= uint64_t{1} << place % 64; }

}  // namespace dmgrep
