#pragma once

#include <array>

#include "io/spill_file.h"
#include "search/sequence/letter_searcher.h"

namespace dmgrep {

// Counts or prints the records or pairs of one input that have the hits asked for, or that lack them. What
// spans several blocks waits in a temporary file until it is whole.
class RecordSelector {
 public:
  // Adds to `selected`, up to the plan's limit.
  RecordSelector(const SequencePlan& plan, Section& section, Budget& budget, uint64_t& selected);

  // Takes the batches in order. Throws InputError if mates are out of step.
  void take(const RecordBatch& batch, const LetterFindings& findings);

 private:
  // A record's text: what earlier batches had of it, and the rest.
  struct Text {
    SpillFile earlier;
    std::string_view latest;
  };

  void add_pattern(const FoundPattern& found);
  void drop_repeated_patterns();
  bool has_enough_hits(const Record& record) const;
  void check_mates(std::string_view second_name) const;
  void conclude();
  void print(const Text& text);
  void hold_texts();

  const SequencePlan& plan_;
  Section& section_;
  uint64_t& selected_;
  bool prints_;
  uint64_t concluded_ = 0;

  RecordHits hits_;  // of the current record
  // The rest is of the current record or pair.
  size_t mate_ = 0;
  bool has_hits_ = false;
  std::array<Text, 2> texts_;
  std::string_view first_name_;
  std::string held_name_;  // for first_name_, once its batch is gone
  Array<PatternId> patterns_;
  size_t distinct_patterns_ = 0;  // when they were last counted
  uint32_t patterns_differences_ = UINT32_MAX;
  std::optional<PatternCounts::Counter> counter_;
};

}  // namespace dmgrep
