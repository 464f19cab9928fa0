#pragma once

#include <span>

#include "overlap/collection/all_pairs.h"

namespace dmgrep {

// Compares a document with `others` from the collection's temporary file, as a FILE of any size is. It
// reports the pairs that have a chunk and reach `min_share`, and leaves `others` in some order.
PairWork compare_stored_pairs(const Collection& collection, uint32_t file, std::span<uint32_t> others,
                              double min_share, const Run& run, FunctionRef<void(const Pair&)> sink);

}  // namespace dmgrep
