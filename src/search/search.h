// The steps that searches of text and of sequences share.
#pragma once

#include <memory>

#include "search/matcher_recipe.h"
#include "search/search_options.h"

namespace dmgrep {

std::unique_ptr<PatternList> read_patterns(const SearchOptions& options, const Run& run);

using ReportHits = FunctionRef<Outcome(const Matcher&, Inputs&)>;

// Loads the matcher from --dict, or else builds it, or else, if the budget is too small, makes passes. Then
// it has `report` search the inputs or, for --save-dict, saves the list and the matcher.
Outcome run_search(const SearchOptions& options, Run& run, const PatternList& list,
                   const MatcherRecipe& recipe, ReportHits report);
// For a search that has previewed its operands.
Outcome run_search(const SearchOptions& options, Run& run, const PatternList& list,
                   const MatcherRecipe& recipe, OperandInputs& inputs, ReportHits report);

}  // namespace dmgrep
