// What searches for motifs and for ids share, once each has its matcher.
#pragma once

#include "search/matcher_recipe.h"
#include "search/sequence/plan.h"

namespace dmgrep {

// All but the matcher, and what only a survey of the motifs can tell. The arguments must outlive the plan.
SequencePlan make_plan(const SearchOptions& options, const Run& run, const PatternList& list);

// For MatcherRecipe::log_hits. `plan` must outlive it.
decltype(MatcherRecipe::log_hits) hit_logging(const SequencePlan& plan);

// Searches the inputs, and prints all that the plan asks for.
Outcome report_sequence_hits(const Run& run, Inputs& inputs, SequencePlan plan);

}  // namespace dmgrep
