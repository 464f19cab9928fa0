#pragma once

// Motifs with ambiguity codes or mismatches. The simple idea is to compare each motif at each place.
// Most motifs instead give a few exact seeds to the fixed-string matcher, or gapped ones to a table of their
// own, and are compared only where a seed occurs. Those without good seeds, and all of a very short list, are
// compared everywhere after all, but bit-parallel. A motif that needs no comparing is its own seed, and is
// never held.

#include <memory>

#include "match/build_matcher.h"
#include "match/pattern_list.h"
#include "sequence/motif_rules.h"

namespace dmgrep {

// `motifs` are folded, may have strict codes, and each is longer than `rules.mismatches`. The matcher takes a
// stream of folded letters, and no hit covers a kRecordSeparator. Throws BudgetExceeded as build_matcher()
// does.
std::unique_ptr<Matcher> build_motif_matcher(const KeySource& motifs, const MotifRules& rules,
                                             const MatcherOptions& options, Budget& budget,
                                             SeedPolicy policy = SeedPolicy::kByCost);

// For `rules.edits`, with keys from MarkedKeys. As above, but the matcher holds back the hits of a record
// until its separator comes. If `circular`, the stream must have each record twice over. With
// Wanted::kOnePerLine, a hit is any stretch within the limit.
std::unique_ptr<Matcher> build_edit_matcher(const KeySource& motifs, const MotifRules& rules, bool circular,
                                            const MatcherOptions& options, Budget& budget);

// For motifs that are regular expressions. The matcher takes a stream of folded letters, reports StrandedIds,
// and holds back the hits of a record until its separator comes. `rules.mismatches` must be 0.
std::unique_ptr<Matcher> build_expression_motifs(const PatternList& list, Syntax syntax,
                                                 const MotifRules& rules, const MatcherOptions& options,
                                                 Budget& budget);

}  // namespace dmgrep
