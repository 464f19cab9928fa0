#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "base/budget.h"
#include "match/keys.h"
#include "match/match_rules.h"
#include "match/matcher.h"

namespace dmgrep {

class Storage;

struct MatcherOptions {
  MatchRules rules;
  Engine engine = Engine::kAuto;
  // For Engine::kAuto: Aho-Corasick whenever it fits the budget, not whichever is faster.
  bool prefer_aho_corasick = false;
  std::optional<uint64_t> seed;  // of the fingerprints' bases; random by default

  // For tests, which reach the paths for large lists with tiny ones.
  size_t fingerprint_window = 0;  // 0 picks it from the list
  std::optional<size_t> dense_states;
  std::optional<int64_t> spare_steps;  // all that walks may take before the automaton has a turn
};

// Reads the keys, as listed, a few times; folds them if the rules ignore case. Leaves room in the budget for
// one scanner and its Window. Throws BudgetExceeded, naming the size that would do, before it builds.
std::unique_ptr<Matcher> build_matcher(const KeySource& keys, const MatcherOptions& options, Budget& budget);

// Reads what Matcher::save() wrote for the same keys. Returns null when the tables are of another release,
// do not suit the options or the budget, or are inconsistent; the caller then builds anew.
// Whatever the tables hold, no hit names a pattern at or past `id_limit`.
std::unique_ptr<Matcher> load_matcher(const Storage& saved, const MatcherOptions& options, uint64_t id_limit,
                                      Budget& budget);

}  // namespace dmgrep
