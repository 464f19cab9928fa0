#pragma once

// The tests of one band (filter.h), on the `count` places at `text`. They need a block's padding.

#include <cstddef>
#include <cstdint>

#include "match/filter/filter.h"
#include "match/filter/places.h"

namespace dmgrep {

// The first tests. Each marks the places that pass, and leaves the bits past `count` undefined.
void test_masks(const Band& band, const NeighbourTest* neighbour, const char* text, size_t count,
                PlaceBits& passed);
void test_runs(const Band& band, const char* text, size_t count, PlaceBits& passed);
void test_grams(const Band& band, const char* text, size_t count, PlaceBits& passed);

// Keeps those of the `count` listed places where a stub may end, and returns how many.
size_t keep_stub_ends(const Band& band, const char* text, uint16_t* places, size_t count);

}  // namespace dmgrep
