#pragma once

#include <memory>

#include "match/engine_request.h"
#include "match/key_matcher.h"

namespace dmgrep {

// Predicts its size first, and throws BudgetExceeded rather than start on what would not fit.
std::unique_ptr<KeyMatcher> build_aho_corasick(const EngineRequest& request);
std::unique_ptr<KeyMatcher> load_aho_corasick(TableReader& tables, const MatchRules& rules, uint64_t id_limit,
                                              Budget& budget);
// Whether the automaton's 32-bit numbers are sure to be enough.
bool within_aho_corasick_limits(const ListProfile& profile);

}  // namespace dmgrep
