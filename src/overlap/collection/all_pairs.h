#pragma once

#include <cstdint>

#include "driver/run.h"
#include "overlap/collection/collection.h"
#include "overlap/pair_work.h"
#include "report/overlap_rows.h"

namespace dmgrep {

// Two documents of a collection, by number; the earlier is FILE.
struct Pair {
  uint32_t file;
  uint32_t other;
  Shares shares;
};

// Visits the pairs of a finished collection that have a chunk and reach `min_share`, highest share first.
// Shards take turns at the documents that are a pair's FILE.
PairWork find_all_pairs(const Collection& collection, double min_share, const Run& run,
                        FunctionRef<void(const Pair&)> visit);

// Of the possible pairs, those that have a sample in common. Quick, as it looks at the lists of only a few
// documents.
double estimate_paired_fraction(const Collection& collection, Budget& budget);

struct CollectionSize {
  uint64_t documents = 0;
  uint64_t bytes = 0;
  uint64_t largest = 0;

  void add(uint64_t size) { *this = {documents + 1, bytes + size, std::max(largest, size)}; }
  void add(CollectionSize more) {
    *this = {documents + more.documents, bytes + more.bytes, std::max(largest, more.largest)};
  }
};

// A budget for a collection, even if all of its text is shared; more than `failed_with`.
uint64_t collection_bytes_to_ask(CollectionSize size, const ComparisonRules& rules,
                                 std::optional<uint32_t> common_above, uint64_t failed_with);

}  // namespace dmgrep
