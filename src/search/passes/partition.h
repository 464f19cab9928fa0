#pragma once

#include <cstdint>
#include <vector>

#include "match/match_rules.h"
#include "search/passes/key_file.h"

namespace dmgrep {

// Keys distributed in their order. A pattern and its duplicates are never in different parts.
struct Partition {
  std::vector<KeyFile> parts;
  SpillFile duplicates;  // that were left out, as logged hits that have only a pattern
  uint64_t key_count = 0;
  bool starts_alike = true;     // every key's start has one hash
  bool has_untidy_key = false;  // one starts with a BOM or ends in a CR
};

// By a hash of each key's start. Keys that the rules take for equal share a part, and they fall the same way
// whenever `count` and `seed` are the same.
Partition partition_by_start(const KeySource& keys, const MatchRules& rules, size_t count, uint64_t seed);

// For keys whose starts are alike: by a hash of all their bytes and their identity. Leaves out the duplicates
// of the first key, as no hash could divide those.
Partition partition_by_whole(const KeySource& keys, size_t count, uint64_t seed);

}  // namespace dmgrep
