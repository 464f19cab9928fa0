#pragma once

// Says where each token of OTHER comes from.
//
// 1. The suffix vector gives the runs that the texts share. The heaviest series of them that is in the same
//    order in both is kept, and the others that are long enough were moved.
// 2. What lies between two runs is aligned token by token.
// 3. A passage that was added or removed slides, where equal tokens allow it, to the best breaks.
// 4. Long runs among the tokens that remain were copied.

#include <cstdint>
#include <span>

#include "overlap/diff/shared_runs.h"
#include "overlap/diff/tokens.h"

namespace dmgrep {

// Tokens of OTHER that come from FILE. Those that were kept are in block 0. Every other block was moved or
// copied as a whole, and may have been edited on the way.
struct AlignedRun {
  TokenRun tokens;
  uint32_t block = 0;
  bool is_copy = false;
};

// In OTHER's order, from the first token to the last. No token of FILE is in two runs, copies aside.
Array<AlignedRun> align_tokens(const Tokens& file, const Tokens& other, std::span<const SharedRun> shared,
                               uint64_t min_length, Budget& budget);

}  // namespace dmgrep
