#pragma once

#include <cstdint>

#include "driver/run.h"
#include "overlap/pair/stored_file.h"

namespace dmgrep {

// Finds the chunks, or the chains if the rules ask for them.
FoundChunks compare_stored(const StoredPair& pair, const ComparisonRules& rules, const Run& run);
// For an ordinary FILE of that size, however it is divided.
uint64_t least_memory_for(uint64_t size, const ComparisonRules& rules, bool all_occurrences);
// As far as can be told beforehand.
bool fits_in_one_part(const StoredFile& file, bool all_occurrences, const Budget& budget);

}  // namespace dmgrep
