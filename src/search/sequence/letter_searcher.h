#pragma once

#include <bitset>
#include <memory>
#include <optional>

#include "search/sequence/hit_texts.h"
#include "search/sequence/letter_feed.h"

namespace dmgrep {

struct LetterFindings {
  uint64_t hits = 0;  // unless the plan selects records
  // If it does, which of the batch's have a hit. A full batch may list an open record too.
  std::bitset<SequenceReader::kMaxRecordsPerBatch + 1> records;
};

// One thread's means of finding the hits in a block, and writing or counting them.
class LetterSearcher {
 public:
  LetterSearcher(const SequencePlan& plan, Budget& budget);

  void open(Section& section);
  // The next block does not follow on from the last.
  void restart() { next_offset_ = landmark_ = std::nullopt; }
  // Stops at `limit` hits.
  LetterFindings search(const LetterBlock& block, uint64_t limit, Output& output);

 private:
  void take_over(const LetterBlock& block);
  void write_row(const LetterBlock& block, const Record& record, const Hit& hit, Output& output);

  const SequencePlan& plan_;
  std::optional<PatternCounts::Counter> counter_;
  std::optional<SequenceWriter> writer_;
  std::string name_;
  uint64_t input_ = 0;
  StrandedIds ids_;
  std::unique_ptr<Scanner> scanner_;
  std::unique_ptr<HitTexts> texts_;  // for Goal::kRows
  std::optional<uint64_t> next_offset_;
  std::optional<uint64_t> landmark_;  // the start of the last record that was declared circular
};

}  // namespace dmgrep
