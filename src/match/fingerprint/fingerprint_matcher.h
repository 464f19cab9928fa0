#pragma once

#include <memory>

#include "match/fingerprint/fingerprint_tables.h"
#include "match/key_matcher.h"

namespace dmgrep {

std::unique_ptr<KeyMatcher> make_fingerprint_matcher(FingerprintTables tables, const MatchRules& rules);

// What one search takes beside the tables: a scanner and its Window.
uint64_t fingerprint_search_bytes(uint64_t window, uint64_t step_count, uint64_t long_key_count);

}  // namespace dmgrep
