#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "overlap/index/coverage.h"
#include "overlap/index/occurrences.h"
#include "overlap/segmented_text.h"
#include "run/progress.h"

namespace dmgrep {

// Some ranges of a text, or all of it, with their index. Immutable, so any number of threads may share it.
// The index has positions of its own, as the ranges may be copied and laid end to end.
class IndexedPart {
 public:
  static constexpr uint64_t kMaxBytes = 3 * kGiB;
  // A range costs about as much memory as this many more bytes of text.
  static constexpr uint64_t kRangeWeight = 16;

  struct Design {
    uint64_t min_length;
    RootShape root;
    bool all_occurrences = false;
    bool keeps_distances = false;  // the gaps between the ranges are kept too

    // For ordinary text of that weight, with a comparison.
    uint64_t bytes_for(uint64_t weight, bool is_in_memory) const;
  };

  IndexedPart(StoredText text, std::span<const Range> ranges, const Design& design, Progress& progress,
              Budget& budget);
  static uint64_t weight_of(const SegmentList& segments) {
    return segments.total() + kRangeWeight * segments.end();
  }
  // Of all the segments, with the fastest root for `scanned` bytes; null if that does not fit `budget`.
  static std::unique_ptr<IndexedPart> of_whole(SegmentedText whole, uint64_t min_length, bool all_occurrences,
                                               uint64_t scanned, Progress& progress, Budget& budget);

  const SuffixVector& index() const { return *index_; }
  const RepeatLinks& repeats() const { return *repeats_; }
  IndexFacts facts() const { return {index_->bytes(), index_->box_count(), index_->root_depth(), 1}; }
  uint64_t position_in_text(uint64_t in_index) const;
  // Passes on a chunk of the index with its place in the text, or with each of them if all were wanted.
  void visit_places(Chunk chunk, Array<uint32_t>& room, ChunkSink sink) const;

 private:
  struct Shift {
    uint64_t from;  // in the index
    uint64_t by;
  };

  Array<char> copy_;
  Array<Shift> shifts_;
  std::optional<SuffixVector> index_;
  std::optional<RepeatLinks> repeats_;
  std::optional<Occurrences> occurrences_;
};

}  // namespace dmgrep
