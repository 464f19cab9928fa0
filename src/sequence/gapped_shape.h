#pragma once

// Masks of which one always misses every mismatch. The simple idea (seeds.h) is k + 1 separate parts, but a
// quarter of 20 letters occurs by chance every thousand places. Instead, label each letter with a vector of
// k + 1 bits, and let each such vector that is not zero make a mask: of the letters whose labels share an odd
// number of bits with it. Some vector is orthogonal to any k labels, and yet each mask keeps over half the
// letters (Pagh's covering family). With k = 1:
//
//   label     01 10 11 01 10 11
//   mask 01    x  .  x  x  .  x
//   mask 10    .  x  x  .  x  x
//   mask 11    x  x  .  x  x  .
//
// That makes 2^(k + 1) - 1 masks, so the letters may first be dealt into groups, which share the k + 1 bits:
// some group has fewer mismatches than bits. Labels take turns, so a flank spoils all masks equally little.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

namespace dmgrep {

struct GappedShape {
  static constexpr size_t kMaxWindow = 32;
  static constexpr size_t kMaxMasks = 64;  // a bit for each in a word

  size_t window = 0;                                      // how many of a motif's letters are masked
  std::vector<uint64_t> masks{};                          // of two bits for each
  double cost = std::numeric_limits<double>::infinity();  // in rough processor cycles per letter of text
};

// The cheapest shape with this window whose tables fit in `bytes`. The cost is infinite if there is none.
GappedShape choose_gapped_shape(size_t window, uint32_t mismatches, uint64_t motifs, uint64_t bytes);

}  // namespace dmgrep
