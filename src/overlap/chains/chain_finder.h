#pragma once

// The chunks and shares of --max-gap, for texts of any size.
//
// One sweep along the other text gives each piece the best chain that ends with it, and a sweep back gives
// the best that goes on from it. Together they are the best chain through the piece. If that reaches the
// minimum length, the piece counts towards both shares, and the chain is a row unless another hides it.
// With a gap of 5 and a minimum of 40:
//
//   pieces    aaaaaaaaaaaaaaa...bbbbbbbbbbbb..cccccccccccccc..........dddddddddddddd
//   ending    15                27            41                      14
//   going on  26                14            0                       0
//   through   41                41            41                      14   one chain of 41; d is left out

#include "driver/run.h"
#include "overlap/segmented_text.h"
#include "overlap/segments.h"

namespace dmgrep {

// For its buffers and the smallest table.
inline constexpr uint64_t kLeastChainBytes = 96 * kKiB;
// What a FILE of that size needs to go into one table.
uint64_t chain_bytes_for(uint64_t size);

FoundChunks find_chains(const StoredPair& pair, const ComparisonRules& rules, const Run& run);

}  // namespace dmgrep
