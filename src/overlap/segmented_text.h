#pragma once

// Texts of any size with their segments (segments.h), and what comparing them gives.

#include <cstdint>
#include <span>

#include "base/function_ref.h"
#include "io/spill_file.h"
#include "overlap/index/chunk.h"
#include "overlap/pair_work.h"
#include "overlap/text/series.h"
#include "record/letters.h"
#include "report/overlap_rows.h"
#include "run/thread_pool.h"

namespace dmgrep {

// In order, and not overlapping.
class SegmentList : public Series<Range> {
 public:
  using Series::Series;

  // One that is too short for a chunk is left out.
  void add(Range segment, uint64_t min_length) {
    if (segment.size() < min_length) return;
    push_back(segment);
    total_ += segment.size();
  }
  uint64_t total() const { return total_; }

 private:
  uint64_t total_ = 0;
};

struct SegmentedText {
  StoredText text;
  const SegmentList& segments;
};

// One strand of it, with the segments in that strand's order and positions.
struct SegmentedStrand : Strand {
  SegmentedStrand(SegmentedText whole, bool reverse);

  uint64_t segment_count() const { return segments->end(); }
  Range segment(uint64_t number) const {
    return flip((*segments)[is_reverse ? segment_count() - 1 - number : number]);
  }
  // The number of the segment that holds `position`, or else of the next.
  uint64_t segment_from(uint64_t position) const;
  // Visits the segments that reach into `range`.
  void visit_segments(Range range, FunctionRef<void(Range segment, uint64_t number)> visit) const;

  const SegmentList* segments;
};

// Calls `visit` with false for the forward strand and then with true for the reverse one, if they are wanted.
void visit_strands(Strands strands, FunctionRef<void(bool is_reverse)> visit);

// FILE, and the OTHERs laid end to end.
struct StoredPair {
  SegmentedText file;
  SegmentedText others;
  std::span<const Range> extents;  // of each OTHER, in order
  bool is_self = false;            // the OTHER is FILE, and only earlier occurrences count
  bool all_occurrences = false;
  std::span<const bool> are_damaged{};  // if any may be; those are left out of FILE's share in all together
  uint64_t largest_part = UINT32_MAX;   // lets tests divide small texts, and among threads too

  bool is_whole(uint64_t other) const { return are_damaged.empty() || !are_damaged[other]; }
};

// Divides the scanning of a text among as many threads as pay, and as the budget allows.
class ScanTeam {
 public:
  ScanTeam(const StoredPair& pair, ThreadPool& threads, Budget& budget);

  unsigned slice_count() const { return threads_ == 1 ? 1 : kSlicesPerThread * threads_; }
  Range slice(Range extent, unsigned number) const;
  // Calls `work` with each number below `count`.
  void run(unsigned count, FunctionRef<void(unsigned)> work) const;

 private:
  static constexpr unsigned kSlicesPerThread = 2;

  ThreadPool& pool_;
  unsigned threads_;
  Reservation memory_;
};

struct FoundChunks {
  struct OfOther {
    Range rows;
    uint64_t chunks = 0;
    uint64_t in_file = 0;  // the bytes that make up the shares
    uint64_t in_other = 0;
  };

  FoundChunks(const StoredPair& pair, Budget& budget)
      : of_other(budget, "the list of files", pair.extents.size()) {}
  Shares shares_of(uint64_t other, uint64_t file_length, uint64_t other_length) const {
    const OfOther& found = of_other[other];
    return {percentage(found.in_file, file_length), percentage(found.in_other, other_length), found.chunks};
  }
  // Sets each OTHER's rows and chunks, and shows `visit` every row with its OTHER.
  void count_rows(const StoredPair& pair, FunctionRef<void(const Chunk&, OfOther&)> visit);

  Reservation memory;  // for the rows, beyond the usual buffer
  SpillFile rows;      // of Chunk, in order, with positions in all the OTHERs together
  Array<OfOther> of_other;
  uint64_t in_file_by_any = 0;
  IndexFacts index;
};

}  // namespace dmgrep
