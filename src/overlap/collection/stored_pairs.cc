#include "overlap/collection/stored_pairs.h"

#include "overlap/pair/stored_comparison.h"

namespace dmgrep {

PairWork compare_stored_pairs(const Collection& collection, uint32_t file, std::span<uint32_t> others,
                              double min_share, const Run& run, FunctionRef<void(const Pair&)> sink) {
  if (others.empty() || collection.segments(file).empty()) return {};
  const auto add_segments = [&](uint32_t number, SegmentList& list) {
    const uint64_t offset = collection.member(number).form.begin;
    for (const Range& segment : collection.segments(number))
      list.add({offset + segment.begin, offset + segment.end}, 0);
  };
  SegmentList of_file(run.budget, run.budget.available() / 32);
  SegmentList of_others(run.budget, run.budget.available() / 32);
  Array<Range> extents(run.budget, Collection::kMemory);
  add_segments(file, of_file);
  std::ranges::sort(others, {}, [&](uint32_t other) {
    return std::pair(collection.member(other).form.end, collection.member(other).form.begin);
  });
  for (const uint32_t other : others) {
    add_segments(other, of_others);
    extents.push_back(collection.member(other).form);
  }

  const StoredText forms = collection.forms();
  const FoundChunks found =
      compare_stored({{forms, of_file}, {forms, of_others}, extents}, collection.rules(), run);
  for (size_t at = 0; at < others.size(); ++at) {
    const Shares shares =
        found.shares_of(at, collection.member(file).length, collection.member(others[at]).length);
    if (shares.chunks != 0 && shares.highest() >= min_share) sink({file, others[at], shares});
  }
  return {others.size(), found.index};
}

}  // namespace dmgrep
