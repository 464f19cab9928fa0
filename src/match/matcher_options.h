#pragma once

#include <cstdint>
#include <optional>

#include "match/match_rules.h"
#include "match/matcher.h"

namespace dmgrep {

struct MatcherOptions {
  MatchRules rules;
  Engine engine = Engine::kAuto;
  // For Engine::kAuto: Aho-Corasick whenever it fits the budget, not whichever is faster.
  bool prefer_aho_corasick = false;
  std::optional<uint64_t> seed;  // of the fingerprints' bases; random by default

  // For tests, which reach the paths for large lists with tiny ones.
  size_t fingerprint_window = 0;  // 0 picks it from the list
  std::optional<size_t> dense_states;
};

}  // namespace dmgrep
