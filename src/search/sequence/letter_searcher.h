#pragma once

#include <memory>
#include <optional>

#include "search/sequence/best_hits.h"
#include "search/sequence/hit_texts.h"
#include "search/sequence/letter_feed.h"

namespace dmgrep {

// The hits of a record, or of its part in one block. Differences count only under --best, and are else 0.
struct RecordHits {
  uint64_t places = 0;  // where a hit with that many differences ends
  uint32_t differences = UINT32_MAX;

  void add(const RecordHits& later) {
    if (later.differences < differences) *this = {0, later.differences};
    if (later.differences == differences) places += later.places;
  }
};

struct FoundPattern {
  uint32_t record = UINT32_MAX;  // its place in the batch
  PatternId pattern{};
  uint32_t differences = 0;

  bool operator==(const FoundPattern&) const = default;
};

struct LetterFindings {
  uint64_t hits = 0;                                  // unless the plan selects records
  std::vector<RecordHits> records;                    // if it does, one for each of the batch's
  SpillFile patterns{SpillFile::kDefaultBufferSize};  // of FoundPattern, if it counts those too
};

// One thread's means of finding the hits in a block, and writing or counting them.
class LetterSearcher {
 public:
  LetterSearcher(const SequencePlan& plan, Budget& budget);

  void open(Section& section);
  // The next block does not follow on from the last.
  void restart();
  // Stops at `limit` hits.
  LetterFindings search(const LetterBlock& block, uint64_t limit, Output& output);

 private:
  void take_over(const LetterBlock& block);
  bool is_dropped(const Record& record, const Hit& hit) const;
  uint64_t count_differences(const LetterBlock& block, const Record& record, const Hit& hit);
  void add_to_record(const LetterBlock& block, size_t index, const Hit& hit, LetterFindings& findings);
  void hold_if_best(const LetterBlock& block, const Record& record, const Hit& hit, uint64_t limit);
  uint64_t release_best(Output& output) { return best_->release(output, counter_ ? &*counter_ : nullptr); }
  void write_row(const LetterBlock& block, const Record& record, const Hit& hit, Output& output);

  const SequencePlan& plan_;
  std::optional<PatternCounts::Counter> counter_;
  std::optional<SequenceWriter> writer_;
  std::string name_;
  uint64_t input_ = 0;
  HitIds ids_;
  std::unique_ptr<Scanner> scanner_;
  std::unique_ptr<HitTexts> texts_;  // for rows and --best
  std::optional<BestHits> best_;
  uint64_t counted_end_ = 0;  // of the last hit that was counted among a record's places
  FoundPattern last_found_;
  std::optional<uint64_t> next_offset_;
  std::optional<uint64_t> landmark_;  // the start of the last record that was declared circular
};

}  // namespace dmgrep
