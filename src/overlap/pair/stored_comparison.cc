#include "overlap/pair/stored_comparison.h"

#include "overlap/chains/chain_finder.h"
#include "overlap/parts/indexed_part.h"
#include "overlap/parts/part_finder.h"

namespace dmgrep {

FoundChunks compare_stored(const StoredPair& pair, const ComparisonRules& rules, const Run& run) {
  return rules.max_gap ? find_chains(pair, rules, run) : find_chunks_in_parts(pair, rules, run);
}

uint64_t least_memory_for(uint64_t size, const ComparisonRules& rules, bool all_occurrences) {
  const uint64_t form = rules.form.least_form(size);
  if (form < rules.min_length && !rules.max_gap) return 0;
  const uint64_t least = rules.max_gap ? kLeastChainBytes : least_part_bytes(form, rules, all_occurrences);
  return least + least / 4;  // with the lists of segments
}

bool fits_in_one_part(const StoredFile& file, bool all_occurrences, const Budget& budget) {
  const ComparisonRules& rules = file.rules();
  const uint64_t weight = IndexedPart::weight_of(file.text().segments);
  const IndexedPart::Design design{rules.min_length, RootShape::smallest(rules.min_length), all_occurrences};
  return (rules.max_gap ? chain_bytes_for(weight) : design.bytes_for(weight, true)) <= budget.available();
}

}  // namespace dmgrep
