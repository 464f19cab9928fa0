#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "base/bits.h"
#include "overlap/collection/collection.h"

namespace dmgrep {

// A set of a collection's cells, and the text that their samples can speak for.
class CellMarks {
 public:
  CellMarks(const Collection& collection, Budget& budget)
      : collection_(collection), marks_(budget, Collection::kMemory, collection.cell_count() / 64) {}

  void mark(uint32_t cell) { set_bit(marks_, cell); }

  // Replaces `ranges` with the parts of the document's segments that its marks reach.
  void list_ranges(uint32_t number, Array<Range>& ranges) const {
    const Collection::Member& member = collection_.member(number);
    const std::span<const Range> segments = collection_.segments(number);
    ranges.clear();
    Range open;
    for (uint64_t first = member.first_cell; first < member.end_cell(); first += 64) {
      for (uint64_t bits = marks_[first / 64]; bits != 0; bits &= bits - 1) {
        const Range reach = reach_of_cell(first + std::countr_zero(bits) - member.first_cell, min_length_);
        if (reach.begin > open.end) add_within_segments(std::exchange(open, reach), segments, ranges);
        open.end = reach.end;
      }
    }
    add_within_segments(open, segments, ranges);
  }

  // The same, and clears the document's marks.
  void take_ranges(uint32_t number, Array<Range>& ranges) {
    list_ranges(number, ranges);
    const Collection::Member& member = collection_.member(number);
    for (uint64_t first = member.first_cell; first < member.end_cell(); first += 64) marks_[first / 64] = 0;
  }

 private:
  static_assert(Collection::kCellsPerPage % 64 == 0, "no word of marks may serve two documents");

  void add_within_segments(Range range, std::span<const Range> segments, Array<Range>& ranges) const {
    auto segment = std::ranges::upper_bound(segments, range.begin, {}, &Range::end);
    for (; segment != segments.end() && segment->begin < range.end; ++segment) {
      const Range both = intersection(range, *segment);
      if (both.size() >= min_length_) ranges.push_back(both);
    }
  }

  const Collection& collection_;
  uint64_t min_length_ = collection_.rules().min_length;
  Array<uint64_t> marks_;
};

}  // namespace dmgrep
