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

}  // namespace dmgrep
