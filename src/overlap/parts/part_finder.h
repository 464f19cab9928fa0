#pragma once

// Finds the chunks of a FILE of any size, in any budget. Both sides are stored, in memory or on disk.
//
// 1. If the OTHERs are much the smaller side, they are indexed and FILE is streamed past them. What FILE's
//    chunks cover is all of it that can match, so the rest is left out.
// 2. What is left is indexed a part at a time, and the OTHERs are scanned past each part.
// 3. A match that no part holds whole is found from its seam (seam.h).
// 4. The chunks are the matches that lie within no other. Each part's are merged with those found so far,
//    and of equal ones the earlier in FILE stays.
//
// For --all in several parts, the parts are gone through again, to list the places of just those chunks.

#include "driver/run.h"
#include "overlap/segmented_text.h"
#include "overlap/segments.h"

namespace dmgrep {

// Whether step 1 pays.
bool is_worth_sieving(uint64_t file_size, uint64_t others_size, const ComparisonRules& rules);
// What the smallest part of a FILE of that size takes, if it is ordinary text.
uint64_t least_part_bytes(uint64_t file_size, const ComparisonRules& rules, bool all_occurrences);

FoundChunks find_chunks_in_parts(const StoredPair& pair, const ComparisonRules& rules, const Run& run);

}  // namespace dmgrep
