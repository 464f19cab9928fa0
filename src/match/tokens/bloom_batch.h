#pragma once

#include <bit>
#include <span>

#include "match/filter/bloom.h"

namespace dmgrep {

// Calls `passed(index)`, in order, for each of the hashes that `filter` may contain. The probes neither
// branch nor store: some processors hold back every load until the address of each earlier store is known.
template <class Passed>
void for_each_passing(Bloom::View filter, std::span<const uint64_t> hashes, Passed passed) {
  for (size_t first = 0; first < hashes.size(); first += 64) {
    uint64_t bits = 0;
    for (size_t index = std::min(first + 64, hashes.size()); index-- != first;)
      bits = 2 * bits + (filter.may_contain(hashes[index]) ? 1 : 0);
    for (; bits != 0; bits &= bits - 1) passed(first + std::countr_zero(bits));
  }
}

}  // namespace dmgrep
