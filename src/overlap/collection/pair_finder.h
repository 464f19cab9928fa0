#pragma once

#include <cstdint>

#include "overlap/collection/all_pairs.h"
#include "overlap/collection/cell_marks.h"
#include "overlap/parts/indexed_part.h"

namespace dmgrep {

// Compares a document with the later ones that share a sample with it. Of each, only the surroundings of
// the shared samples are indexed or scanned: all chunks lie there, so the result is that for the whole
// documents. Each thread has its own.
class PairFinder {
 public:
  PairFinder(const Collection& collection, double min_share, Budget& budget)
      : collection_(collection), min_share_(min_share), budget_(budget) {}

  // Reports the pairs that have a chunk and reach the minimum share. The documents that it could not compare
  // within the budget are added to `too_large`.
  void find(uint32_t file, Array<uint32_t>& too_large, FunctionRef<void(const Pair&)> sink) {
    mark_shared_cells(file);
    marks_.take_ranges(file, file_ranges_);
    const uint64_t marked_bytes = total_size(file_ranges_);
    const uint64_t cell_reach = reach_of_cell(Collection::kNoCell, rules_.min_length).size();
    std::optional<FileIndex> index;
    for (const uint32_t other : candidates_) {
      marks_.take_ranges(other, other_ranges_);
      const uint64_t cells = std::exchange(shared_cells_[other], 0);
      if (file_ranges_.empty() || other_ranges_.empty()) continue;  // it was all common text
      // The most of FILE that this pair can share.
      const uint64_t file_bytes = cells > marked_bytes / cell_reach ? marked_bytes : cells * cell_reach;
      if (!may_reach_min_share(file, file_bytes, other)) continue;
      const std::optional<Shares> shares =
          too_large.empty() ? try_to_compare(index, file, other) : std::nullopt;
      if (!shares) too_large.push_back(other);
      if (shares && shares->chunks != 0 && shares->highest() >= min_share_) sink({file, other, *shares});
    }
    if (index) work_.add({.index = index->part.facts()});
  }

  const PairWork& work() const { return work_; }

 private:
  static constexpr const char* kMemory = Collection::kMemory;

  struct FileIndex {
    FileIndex(StoredText forms, std::span<const Range> ranges, const IndexedPart::Design& design,
              Progress& progress, Budget& budget)
        : part(forms, ranges, design, progress, budget), counter(part.repeats(), budget) {}

    IndexedPart part;
    ShareCounter counter;
  };

  void mark_shared_cells(uint32_t file) {
    candidates_.clear();
    const uint32_t own_end = collection_.member(file).end_cell();
    for (const uint32_t list : collection_.lists_of(file)) {
      const uint32_t* cell = collection_.cells(list);
      uint64_t own_cells = 0;
      for (; *cell < own_end; ++cell, ++own_cells) marks_.mark(*cell);
      for (uint32_t previous = file; *cell != Collection::kNoCell; ++cell) {
        marks_.mark(*cell);
        const uint32_t other = collection_.owner(*cell);
        if (std::exchange(previous, other) == other) continue;
        if (shared_cells_[other] == 0) candidates_.push_back(other);
        shared_cells_[other] += own_cells;
      }
    }
  }

  // Spares comparing the pairs that share only a little, such as a heading that all the documents have.
  bool may_reach_min_share(uint32_t file, uint64_t file_bytes, uint32_t other) const {
    return percentage(file_bytes, collection_.member(file).length) >= min_share_ ||
           percentage(total_size(other_ranges_), collection_.member(other).length) >= min_share_;
  }

  std::optional<Shares> try_to_compare(std::optional<FileIndex>& index, uint32_t file, uint32_t other) {
    try {
      if (!index) {
        const uint64_t size = total_size(file_ranges_);
        if (size > IndexedPart::kMaxBytes) return std::nullopt;
        const uint64_t offset = collection_.member(file).form.begin;
        for (Range& range : file_ranges_) range = {offset + range.begin, offset + range.end};
        const RootShape root = RootShape::fastest(rules_.min_length, size,
                                                  candidates_.size() * total_size(other_ranges_), budget_);
        index.emplace(collection_.forms(), file_ranges_, IndexedPart::Design{rules_.min_length, root},
                      silent_, budget_);
      }
      const Shares shares = compare(*index, file, other);
      ++work_.compared_pairs;
      return shares;
    } catch (const BudgetExceeded&) {
      index.reset();
      other_text_.release();
      return std::nullopt;
    }
  }

  Shares compare(FileIndex& index, uint32_t file, uint32_t other) {
    index.counter.reset();
    collection_.read(other, other_ranges_, other_text_);
    const char* next = other_text_.data();
    for (const Range& range : other_ranges_) {
      const std::string_view part(std::exchange(next, next + range.size()), range.size());
      find_chunks(index.part.index(), rules_.min_length, TextSlice{part, range.begin}, range, rules_.strands,
                  budget_, [&](const Chunk& chunk) { index.counter.add(chunk); });
    }
    return index.counter.shares(collection_.member(file).length, collection_.member(other).length);
  }

  const Collection& collection_;
  const ComparisonRules& rules_ = collection_.rules();
  double min_share_;
  Budget& budget_;
  CellMarks marks_{collection_, budget_};
  // For each document, how many of the current one's share a sample with it.
  Array<uint64_t> shared_cells_{budget_, kMemory, collection_.size()};
  Array<uint32_t> candidates_{budget_, kMemory};
  Array<Range> file_ranges_{budget_, kMemory};
  Array<Range> other_ranges_{budget_, kMemory};
  Array<char> other_text_{budget_, kMemory};
  Progress silent_;
  PairWork work_;
};

}  // namespace dmgrep
