#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>

#include "base/range.h"
#include "overlap/text/series.h"

namespace dmgrep {

// A file's compared form (its text as FormRules leave it), with a map from positions in it to the original. A
// document that is streamed holds only its latest part; positions always count from the start of the file.
class Document {
 public:
  // Each keeps what the one before does: the form; offsets and lines; the original text.
  enum class Detail : uint8_t { kForm, kPlaces, kOriginal };

  struct SequenceRecord {
    std::string name;
    Range letters;  // in the form
  };

  // What does not fit in `memory` goes to temporary files.
  Document(Detail detail, Budget& budget, uint64_t memory = Budget::kUnlimited);

  Detail detail() const { return detail_; }
  Budget& budget() const { return budget_; }
  // As much of it as is in memory.
  TextSlice form() const { return form_.text().held; }
  StoredText stored_form() const { return form_.text(); }
  // The form without the bytes between records.
  uint64_t length() const { return form_.end() - records_.end(); }
  const Storage& original() const { return original_; }
  uint64_t original_size() const { return original_size_; }

  // Where the form's byte at `position`, or its end, lies in the original. A folded line end starts at its
  // CR, and the space between words stands for all that is between them. Needs kPlaces.
  uint64_t original_offset(uint64_t position) const;
  // Never empty, unless `range` is.
  Range original_range(Range range) const;
  // The line, from 1, of the original's byte at `offset`. Needs kPlaces.
  uint64_t line_at(uint64_t offset) const;

  // For sequences, whose form has one byte after each record. Only finished records are listed.
  Range records() const { return {records_.begin(), records_.end()}; }
  SequenceRecord record(uint64_t number) const;
  // The form before this is that of finished records.
  uint64_t records_end() const { return records_end_; }
  SequenceRecord record_at(uint64_t position) const;

  // For readers. An anchor says that from `position` on, the form and the original from `offset` on advance
  // byte for byte.
  void expect_form(uint64_t size) { form_.expect(size); }
  void append_form(std::string_view bytes) { form_.append(bytes); }
  void append_original(std::string_view bytes);
  void add_anchor(uint64_t position, uint64_t offset);
  // The original up to `offset` has no form. A range that ends at `position` stops short of it.
  void leave_out(uint64_t position, uint64_t offset);
  void add_record(std::string_view name, Range letters);

  // Allows all that lies before `position` of the form to be dropped, now or by a later call.
  void release_before(uint64_t position);
  void clear();
  // Gives back spare room or, `wholly`, all the memory.
  void shrink(bool wholly = false);

 private:
  struct Anchor {
    uint64_t position;
    uint64_t offset;
  };
  struct RecordEntry {
    Range letters;
    Range name;  // in names_, counting what has been released
  };

  uint64_t anchor_after(uint64_t position) const;
  auto all_series() { return std::tie(form_, original_, anchors_, line_ends_, records_, names_); }

  Detail detail_;
  Budget& budget_;
  uint64_t original_size_ = 0;
  uint64_t records_end_ = 0;
  Series<char> form_;
  Series<char> original_;
  Series<Anchor> anchors_;
  Series<uint64_t> line_ends_;
  Series<RecordEntry> records_;
  Series<char> names_;
};

}  // namespace dmgrep
