#pragma once

#include <cstdint>
#include <exception>
#include <optional>

#include "base/window.h"
#include "match/matcher.h"
#include "record/form_notes.h"
#include "record/record_reader.h"
#include "search/text/section_text.h"

namespace dmgrep {

// Reads a section as blocks: with history, or of whole records where those are parsed. A header is left out.
class BlockReader {
 public:
  // Large enough to make little of the system calls, and still in the second-level cache when searched.
  static constexpr size_t kBlockSize = 256 * kKiB;

  // The rules must outlive the reader.
  BlockReader(size_t lookbehind, const RecordRules& rules, Nuls nuls, Budget& budget);
  BlockReader(const Matcher& matcher, const RecordRules& rules, Nuls nuls, Budget& budget)
      : BlockReader(matcher.lookbehind(), rules, nuls, budget) {
    counts_lines_ = matcher.facts().may_give_up && !parses_;
  }

  // These return the offset of the first block. They read the lines that start in the section. If there are
  // records(), `use_head` is called while their head's text is at hand.
  uint64_t open_lines(Section& section, FunctionRef<void()> use_head);
  uint64_t open_lines(Section& section) {
    return open_lines(section, [] {});
  }
  // This one reads the section's bytes, with some more on either side.
  uint64_t open_bytes(Section& section, uint64_t before, uint64_t after);
  // How many records end between the section's beginning and the first block.
  uint64_t records_skipped() const { return records_skipped_; }
  // Null unless the rules have a header, or records that are parsed.
  const RecordReader* records() const { return records_ ? &*records_ : nullptr; }

  // Not to be called after a block that is the last.
  // Where the input is damaged, an empty last block stands for the rest; check() then throws the error.
  Block next();
  bool is_cut_short() const { return failure_ != nullptr; }
  void check() const;

  // The rest concerns the block that next() gave last. In its shape, every line is a record.
  const Block& shape() const { return shape_; }
  // If the scanner gives up on a line, the input is cut short there: the block and its shape shrink, and
  // become the last.
  bool scan(Scanner& scanner, Block& block, HitSink sink);
  // A place in that line, or kNowhere.
  uint64_t gave_up_at() const { return gave_up_at_; }
  // The search has had all that it wants, so such a line is no error.
  void excuse_rest() {
    if (gave_up_at_ != kNowhere) failure_ = nullptr;
  }
  bool cut_spans(SpanSink sink) { return failure_ || records_->cut_spans(sink); }
  // The next record that can never be selected, if it starts before `offset`, which the scan has reached.
  const RecordReader::Rejection* take_rejection(uint64_t offset) {
    if (!parses_ || rejections_taken_ == records_->rejections().size()) return nullptr;
    const RecordReader::Rejection& next = records_->rejections()[rejections_taken_];
    if (next.record.begin >= offset) return nullptr;
    ++rejections_taken_;
    return &next;
  }
  void report(const RecordReader::Rejection& rejection);
  // Whether patterns have met anything in this section.
  bool has_met_spans() const { return has_met_spans_; }

  // Every block has this much history, or all since the first.
  size_t lookbehind() const { return lookbehind_; }
  uint64_t binary_from() const { return text_.binary_from(); }

 private:
  uint64_t begin(Section& section, uint64_t offset);
  uint64_t skip_head(Section& section, uint64_t offset, FunctionRef<void()> use_head);
  uint64_t move_to_own_records(Section& section);
  bool scan_spans(Scanner& scanner, const Block& block, HitSink sink);
  uint64_t count_earlier_lines() const;

  const RecordRules& rules_;
  bool parses_;
  size_t lookbehind_;
  bool counts_lines_ = false;
  Window window_;
  SectionText text_;
  std::optional<RecordReader> records_;

  Section* section_ = nullptr;
  FormNotes notes_;
  uint64_t start_ = 0;
  uint64_t lines_ = 0;  // that end in the blocks scanned
  uint64_t gave_up_at_ = kNowhere;
  uint64_t records_skipped_ = 0;
  Block shape_;
  size_t rejections_taken_ = 0;
  bool has_met_spans_ = false;
  std::exception_ptr failure_;  // the bytes before it have all been given
};

}  // namespace dmgrep
