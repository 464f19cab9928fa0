#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "base/array.h"
#include "base/function_ref.h"
#include "io/spill_file.h"
#include "overlap/segments.h"

namespace dmgrep {

inline constexpr const char* kSamplesMemory = "the fingerprints";  // the word that users know

// A document is divided into cells of this many bytes, and a sample keeps only the cell where its gram
// starts. So 32 bits can number 128 GiB of text.
inline constexpr uint64_t kCellSize = 32;

// A gram that the Winnower picked, as 40 bits of its hash. Equal samples only propose a comparison, so those
// that agree by chance cost time and nothing else.
struct Sample {
  uint32_t hash;
  uint32_t cell;
  uint8_t bucket;  // eight more bits of the hash

  static Sample of(uint64_t hash, uint64_t cell) {
    return {static_cast<uint32_t>(hash >> 32), static_cast<uint32_t>(cell), static_cast<uint8_t>(hash >> 24)};
  }
};

// Replaces `samples` with those of a document's segments. If two documents have a chunk, then each stretch
// of the minimum length in it holds the gram of a sample that both have.
void take_samples(StoredText form, std::span<const Range> segments, const ComparisonRules& rules,
                  Array<Sample>& samples, Budget& budget);
// The stretches of the minimum length that can hold a gram which starts in `cell`.
Range reach_of_cell(uint64_t cell, uint64_t min_length);

// Collects the samples of a whole collection, mostly on disk, and then finds those that recur. They are
// divided into buckets by their hashes, so that only one bucket at a time need be in memory. A bucket is a
// chain of blocks on disk, and one open block in memory.
class SampleStore {
 public:
  // Takes about `memory` bytes.
  SampleStore(uint64_t memory, Budget& budget);

  void add(std::span<const Sample> samples, uint32_t first_cell);
  // Visits the cells, in order, of each sample that was added more than once. They may be changed.
  void visit_recurring(FunctionRef<void(std::span<uint32_t> cells)> visit) const;

 private:
  static constexpr size_t kBuckets = 256;
  static constexpr uint64_t kNoBlock = UINT64_MAX;

  struct Bucket {
    uint32_t filled = 1;  // of its open block, whose first entry is where the block before it is
    uint64_t full_blocks = 0;
  };

  void load(size_t bucket, Array<uint64_t>& entries) const;
  static void keep_likely_recurring(Array<uint64_t>& entries, Array<uint64_t>& seen);

  Budget& budget_;
  size_t block_entries_;
  std::array<Bucket, kBuckets> buckets_;
  Array<uint64_t> open_blocks_;  // an entry is a hash above a cell
  Reservation spill_memory_;
  SpillFile full_blocks_;
};

}  // namespace dmgrep
