#pragma once

#include <memory>

#include "match/matcher.h"
#include "sequence/bit_parallel.h"
#include "sequence/seeded_motifs.h"

namespace dmgrep {

// What such a scanner charges to its budget, beside what the scanners of its two parts do, unless an
// extraordinary number of hits overlap one place.
inline constexpr uint64_t kMotifScannerBytes = 128 * kKiB;

// Checks the seeds that `seed_matcher` finds, and merges the hits with those of `unseeded`. `seed_matcher` is
// null if there are no seeds.
std::unique_ptr<Scanner> make_motif_scanner(const SeededMotifs& seeded, const Matcher* seed_matcher,
                                            const BitParallelMotifs& unseeded, Budget& budget);

}  // namespace dmgrep
