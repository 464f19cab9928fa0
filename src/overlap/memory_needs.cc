#include "overlap/memory_needs.h"

#include "overlap/coverage.h"

namespace dmgrep {
namespace {

// From these root depths on, ordinary text has few boxes, and hardly any.
constexpr uint32_t kFewBoxesDepth = 16;
constexpr uint32_t kRareBoxesDepth = 28;
// Tables of fixed size, and the blocks of a streamed document.
constexpr uint64_t kSmallChange = kMiB;

// Bytes per byte of text, with room to spare over English, source code and genomes.
uint64_t ordinary_box_bytes(uint64_t size, uint32_t root_depth) {
  if (root_depth >= kRareBoxesDepth) return 2 * size;
  return root_depth >= kFewBoxesDepth ? 10 * size : SuffixVector::most_box_bytes(size) * 2 / 3;
}

}  // namespace

uint64_t least_index_bytes(uint64_t size) { return size + SuffixVector::least_bytes(size); }

uint64_t index_bytes_to_ask(uint64_t size, const ComparisonRules& rules, uint64_t failed_with) {
  const uint64_t fixed = kSmallChange + size + SuffixVector::base_bytes(size) + 2 * Coverage::bytes_for(size);
  const uint64_t ordinary = fixed + ordinary_box_bytes(size, rules.root_depth());
  return ordinary > failed_with ? ordinary
                                : std::max(fixed + SuffixVector::most_box_bytes(size), 2 * failed_with);
}

uint64_t detail_bytes_to_ask(uint64_t size, Document::Detail detail, const FormRules& rules) {
  if (detail == Document::Detail::kForm || rules.sequences) return 0;
  const uint64_t places = rules.words ? 2 * size : size;
  return places + (detail == Document::Detail::kOriginal ? size : 0);
}

uint64_t count_remaining(Source& source, uint64_t limit) {
  Array<char> buffer(128 * kKiB);
  uint64_t total = 0;
  for (size_t count = 1; count != 0 && total <= limit; total += count) count = source.read(buffer);
  return total;
}

}  // namespace dmgrep
