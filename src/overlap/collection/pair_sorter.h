#pragma once

#include <tuple>

#include "overlap/collection/all_pairs.h"
#include "overlap/sorter.h"

namespace dmgrep {

// By the higher share, highest first, and then by number.
inline bool is_listed_before(const Pair& one, const Pair& other) {
  return std::tuple(other.shares.highest(), one.file, one.other) <
         std::tuple(one.shares.highest(), other.file, other.other);
}

using PairSorter = Sorter<Pair, is_listed_before>;

}  // namespace dmgrep
