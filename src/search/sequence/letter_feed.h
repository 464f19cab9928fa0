#pragma once

#include <cstdint>
#include <optional>

#include "base/window.h"
#include "driver/searcher.h"
#include "io/spill_file.h"
#include "record/circular_source.h"
#include "record/header_source.h"
#include "record/sequence_reader.h"
#include "search/sequence/plan.h"

namespace dmgrep {

// The next letters to search, and the records that they belong to.
struct LetterBlock {
  Block letters;  // folded
  const RecordBatch* batch = nullptr;
  // Whether a scanner can take it without having seen the block before, and report all its hits without the
  // block after. It must then first be given `seam` letters of the history.
  bool stands_alone = false;
  size_t seam = 0;

  // Only if the plan shows letters. These are as the file spells them, and run on past the end of `letters`
  // for as long a flank as is shown.
  Block spelled;
  // The first record's letters before those, if its hits can reach back beyond the history.
  const Storage* earlier_letters = nullptr;
};

// Turns a section of an input into blocks. Only a reading from its start tells what a byte of a FASTQ file
// is, or how far into its record a letter lies, so the feed reads from there and passes over what other
// shards answer for. A hit belongs to the section with its last letter or, where whole records matter, its
// header.
class LetterFeed {
 public:
  LetterFeed(const SequencePlan& plan, Section& section, Budget& budget);

  // The most that a feed charges to its budget, beside the history that the matcher needs.
  static uint64_t charge_for(const SequencePlan& plan);

  // Returns null at the end. A block lives until the next call.
  const LetterBlock* next();
  bool would_block() const { return source_->would_block(); }

 private:
  bool splits_circle() const;
  bool read_batch();
  size_t read_letters(std::span<char> room);
  uint64_t ready_position() const;
  void store_open_record();
  // Returns false if no part of the block is this section's.
  bool trim_to_letters();
  bool trim_to_records();

  const SequencePlan& plan_;
  uint64_t begin_;
  uint64_t end_;
  bool splits_records_;
  SequenceReader reader_;
  std::optional<CircularSource> circular_;
  std::optional<HeaderSource> headers_;
  LetterSource* source_ = &reader_;
  Window folded_window_;
  std::optional<Window> spelled_window_;
  std::optional<SpillFile> open_record_;

  RecordBatch batch_;
  Block folded_;  // the letters of batch_
  LetterBlock block_;
  uint64_t text_position_ = 0;
  uint64_t ready_ = 0;  // letters from here on are held back
  bool ended_ = false;
  std::exception_ptr failure_;
};

}  // namespace dmgrep
