#include "overlap/parts/indexed_part.h"

namespace dmgrep {

uint64_t IndexedPart::Design::bytes_for(uint64_t weight, bool is_in_memory) const {
  const uint64_t for_all = all_occurrences ? Occurrences::most_bytes(weight) + weight * sizeof(uint32_t) : 0;
  return (is_in_memory ? 0 : weight) + SuffixVector::base_bytes(weight, root) +
         SuffixVector::ordinary_box_bytes(weight, root) + Coverage::bytes_to_compare(weight) + for_all;
}

IndexedPart::IndexedPart(StoredText text, std::span<const Range> ranges, const Design& design,
                         Progress& progress, Budget& budget)
    : copy_(budget, kIndexMemory), shifts_(budget, kIndexMemory) {
  const Range span =
      ranges.empty() ? Range{text.end(), text.end()} : Range{ranges.front().begin, ranges.back().end};
  const uint64_t total = total_size(ranges);
  // A gap costs about half as much as a copy of the text.
  const bool is_in_place =
      text.holds(span) && span.size() <= kMaxBytes && (design.keeps_distances || span.size() <= 2 * total);
  const bool has_gaps = is_in_place || design.keeps_distances;
  if (!is_in_place) copy_.resize(has_gaps ? span.size() : total);

  Array<Range> segments(budget, kIndexMemory, ranges.size());
  StrandReader reader({text, span}, budget);
  for (size_t number = 0; number < ranges.size(); ++number) {
    const Range range = ranges[number];
    const uint64_t begin = has_gaps ? range.begin - span.begin : number == 0 ? 0 : segments[number - 1].end;
    segments[number] = {begin, begin + range.size()};
    if (number == 0 || !has_gaps) shifts_.push_back({begin, range.begin - begin});
    if (is_in_place) continue;
    range.size() < StrandReader::kBlockSize ? void(reader.read(range).bytes.copy(&copy_[begin], range.size()))
                                            : text.copy(range, &copy_[begin]);
  }

  uint64_t shown = 0;
  const std::string_view indexed =
      is_in_place ? text.held.view(span) : std::string_view(copy_.data(), copy_.size());
  progress.expect(indexed.size());
  index_.emplace(indexed, segments, design.root, budget,
                 [&](uint64_t position) { progress.advance(position - std::exchange(shown, position)); });
  segments.release();
  repeats_.emplace(*index_, design.min_length, budget);
  if (design.all_occurrences) occurrences_.emplace(*index_, design.min_length, budget);
  // What a comparison will take: its marks, a block of the other text, and the places of a chunk.
  const uint64_t block =
      design.min_length > StrandReader::kBlockSize / 2 && total != 0 ? 3 * design.min_length : 0;
  budget.require(
      Coverage::bytes_to_compare(indexed.size()) + block + (occurrences_ ? total * sizeof(uint32_t) : 0),
      kIndexMemory);
}

std::unique_ptr<IndexedPart> IndexedPart::of_whole(SegmentedText whole, uint64_t min_length,
                                                   bool all_occurrences, uint64_t scanned, Progress& progress,
                                                   Budget& budget) {
  const uint64_t weight = weight_of(whole.segments);
  const Design design{min_length, RootShape::fastest(min_length, weight, scanned, budget), all_occurrences};
  if (weight > kMaxBytes || design.bytes_for(weight, whole.text.holds({})) > budget.available())
    return nullptr;
  try {
    Array<Range> ranges(budget, kIndexMemory, whole.segments.end());
    whole.segments.read_values<Range>(0, ranges);
    progress.begin("indexing");
    return std::make_unique<IndexedPart>(whole.text, ranges, design, progress, budget);
  } catch (const BudgetExceeded&) {
    return nullptr;
  }
}

uint64_t IndexedPart::position_in_text(uint64_t in_index) const {
  return in_index + std::ranges::upper_bound(shifts_, in_index, {}, &Shift::from)[-1].by;
}

void IndexedPart::visit_places(Chunk chunk, Array<uint32_t>& room, ChunkSink sink) const {
  const auto visit = [&](uint64_t in_index) {
    chunk.file_begin = position_in_text(in_index);
    sink(chunk);
  };
  if (!occurrences_) return visit(chunk.file_begin);
  occurrences_->find(chunk, room);
  for (const uint32_t begin : room) visit(begin);
}

}  // namespace dmgrep
