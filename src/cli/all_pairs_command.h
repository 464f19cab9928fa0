#pragma once

#include "cli/overlap_setup.h"

namespace dmgrep {

struct AllPairsResult {
  Outcome outcome;
  OverlapStats stats;
};

// Reads `files`, reporting those that cannot be read, and visits this shard's pairs, highest share first.
// `templates` may be null.
AllPairsResult compare_all_pairs(const Options& options, OverlapFiles& files, const SuffixVector* templates,
                                 FileOutput& output, Budget& budget, FunctionRef<void(const Pair&)> visit);

// Runs --all-pairs and returns the exit status.
int all_pairs_command(const Options& options, Budget& budget);

}  // namespace dmgrep
