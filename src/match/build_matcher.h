#pragma once

#include <cstdint>
#include <memory>

#include "base/budget.h"
#include "match/keys.h"
#include "match/matcher.h"
#include "match/matcher_options.h"

namespace dmgrep {

class TableReader;

// Reads the keys, as listed, a few times; folds them if the rules ignore case. Leaves room in the budget for
// one scanner and its Window. Throws BudgetExceeded, naming the size that would do, before it builds.
std::unique_ptr<Matcher> build_matcher(const KeySource& keys, const MatcherOptions& options, Budget& budget);

// Reads what Matcher::save() wrote for the same keys. Returns null when the tables are of another release,
// do not suit the options or the budget, or are inconsistent; the caller then builds anew.
// Whatever the tables hold, no hit names a pattern at or past `id_limit`.
std::unique_ptr<Matcher> load_matcher(TableReader& tables, const MatcherOptions& options, uint64_t id_limit,
                                      Budget& budget);

}  // namespace dmgrep
