#pragma once

// The fingerprint engine holds O(k log m) words for k keys of up to m bytes, and never the keys.
//
// The simple idea is Karp and Rabin's: keep each key's fingerprint (base/fingerprint.h) in a hash table, and
// at each place look up that of the text's last m bytes, for every length m that keys have. That takes a
// look-up for each length at each place, and holds as much text as the longest key. The departures:
//  - Only the places that the filter passes are looked at.
//  - There, a binary search over the lengths replaces trying each (suffix_search.h).
//  - Only a window of the last W bytes of text is held. A longer key is found by its head, its first W bytes,
//    and then checked at doubling lengths as the text arrives (ladder.h for the tables, climber.h for the
//    search).
//  - Where the text repeats with a short period, one period is searched and its results are reused.

#include <cstdint>

#include "base/fingerprint.h"
#include "match/engines.h"
#include "match/filter/filter.h"
#include "match/fingerprint/ladder.h"
#include "match/fingerprint/suffix_search.h"
#include "match/fingerprint/suffix_table.h"

namespace dmgrep {

struct FingerprintShape {
  Fingerprint bases;
  uint64_t window = 0;
  uint64_t longest_key = 0;

  bool has_long_keys() const { return longest_key > window; }
  // A head ends within a hit, where no boundary need be.
  Filter empty_filter(const MatchRules& rules) const {
    return Filter(has_long_keys() ? MatchRules() : rules);
  }
};

struct FingerprintTables {
  FingerprintShape shape;
  LengthTree lengths;
  SuffixTable suffixes;
  Ladder ladder;
  Filter filter;

  // Streams the keys twice at most. Throws BudgetExceeded with a size that is sure to do.
  static FingerprintTables build(const EngineRequest& request);
  static FingerprintTables load(TableReader& tables, const MatcherOptions& options);
  void save(Output& tables) const;
  uint64_t bytes() const { return lengths.bytes() + suffixes.bytes() + ladder.bytes() + filter.bytes(); }
};

// What one search takes beside the tables: a scanner and its Window.
uint64_t fingerprint_search_bytes(uint64_t window, uint64_t step_count, uint64_t long_key_count);

}  // namespace dmgrep
