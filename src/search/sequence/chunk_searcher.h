#pragma once

#include <bitset>
#include <memory>
#include <optional>

#include "search/sequence/chunk_feed.h"
#include "search/sequence/hit_texts.h"

namespace dmgrep {

struct ChunkFindings {
  uint64_t hits = 0;  // unless the plan selects records
  // If it does, which of the batch's have a hit. A full batch may list an open record too.
  std::bitset<SequenceReader::kMaxRecordsPerBatch + 1> records;
};

// One thread's means of finding the hits in a chunk, and writing or counting them.
class ChunkSearcher {
 public:
  // `counter` is for Goal::kCountPatterns.
  ChunkSearcher(const SequencePlan& plan, PatternCounts::Counter* counter, Budget& budget);

  // The next chunk does not follow on from the last.
  void restart() { next_offset_ = landmark_ = std::nullopt; }
  // Stops at `limit` hits.
  ChunkFindings search(const LetterChunk& chunk, uint64_t limit, const SequenceWriter& writer,
                       Output& output);

 private:
  void take_over(const LetterChunk& chunk);
  void write_row(const LetterChunk& chunk, const Record& record, const Hit& hit, const SequenceWriter& writer,
                 Output& output);

  const SequencePlan& plan_;
  PatternCounts::Counter* counter_;
  StrandedIds ids_;
  std::unique_ptr<Scanner> scanner_;
  std::unique_ptr<HitTexts> texts_;  // for Goal::kRows
  std::optional<uint64_t> next_offset_;
  std::optional<uint64_t> landmark_;  // the start of the last record that was declared circular
};

}  // namespace dmgrep
