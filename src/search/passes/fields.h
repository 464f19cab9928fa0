#pragma once

// With -x or --field a line has one candidate, which a key must equal whole. Candidates are therefore kept as
// keys themselves, and dealt out by the same hash, so that each part of the list meets only its own.
// Such a key's pattern is its input's number, and its identity is its offset in that input.

#include <cstdint>

#include "io/source.h"
#include "match/match_rules.h"
#include "search/passes/hit_log.h"

namespace dmgrep {

// Visits the candidate of each line of `text`.
void read_fields(Source& text, uint32_t input, const MatchRules& rules, KeyVisitor visit);

// The rules for a matcher that is given to match_fields().
MatchRules rules_for_fields(MatchRules rules);

// Logs the hits under the inputs and offsets that the fields came from.
void match_fields(const KeySource& fields, const Matcher& matcher, char line_end, Wanted wanted,
                  Budget& budget, FunctionRef<void(const LoggedHit&)> log);

}  // namespace dmgrep
