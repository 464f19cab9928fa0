#pragma once

#include <memory>

#include "match/engine_request.h"
#include "match/key_matcher.h"

namespace dmgrep {

// For a profile of exactly one key.
std::unique_ptr<KeyMatcher> build_single_key(const EngineRequest& request);
std::unique_ptr<KeyMatcher> load_single_key(TableReader& tables, const MatchRules& rules, uint64_t id_limit,
                                            Budget& budget);

}  // namespace dmgrep
