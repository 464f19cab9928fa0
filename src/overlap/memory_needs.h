#pragma once

// What to ask for when a comparison does not fit. The boxes of an index depend on its text, so the first
// answer suits any ordinary text, and a budget that was already that large is answered with the worst case.

#include <cstdint>

#include "io/source.h"
#include "overlap/index/coverage.h"
#include "overlap/segments.h"

namespace dmgrep {

// For tables of fixed size and the blocks of a streamed document. A round choice, not measured.
inline constexpr uint64_t kFixedComparisonBytes = kMiB;

// A growing Array keeps at most a quarter of the free budget as spare room, which leaves three quarters for
// the contents: so a third more must be asked for.
inline uint64_t with_growth_room(uint64_t bytes) { return bytes + bytes / 3; }

// For the text, its index and a comparison with it; more than `failed_with`.
inline uint64_t index_bytes_to_ask(uint64_t size, const ComparisonRules& rules, uint64_t failed_with = 0) {
  const uint64_t fixed = kFixedComparisonBytes + size + SuffixVector::base_bytes(size, rules.root_depth()) +
                         Coverage::bytes_to_compare(size);
  const uint64_t ordinary = fixed + SuffixVector::ordinary_box_bytes(size, rules.root_depth());
  if (ordinary > failed_with) return ordinary;
  return std::max(fixed + SuffixVector::most_box_bytes(size), 2 * failed_with);
}

// Reads on to count the bytes that `source` has left, up to about `limit`.
inline uint64_t count_remaining(Source& source, uint64_t limit) {
  Array<char> buffer(128 * kKiB);
  uint64_t total = 0;
  for (size_t count = 1; count != 0 && total <= limit; total += count) count = source.read(buffer);
  return total;
}

}  // namespace dmgrep
