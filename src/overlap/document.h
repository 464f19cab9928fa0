#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <tuple>

#include "base/array.h"
#include "base/range.h"

namespace dmgrep {

// A file's compared form (its text as FormRules leave it), with a map from positions in it to the original. A
// document that is streamed holds only its latest part; positions always count from the start of the file.
class Document {
 public:
  // Each keeps what the one before does: the form; offsets and lines; the original text.
  enum class Detail : uint8_t { kForm, kPlaces, kOriginal };

  struct SequenceRecord {
    std::string_view name;
    Range letters;  // in the form
  };

  Document(Detail detail, Budget& budget);

  Detail detail() const { return detail_; }
  Budget& budget() const { return budget_; }
  TextSlice form() const { return form_.slice(); }
  TextSlice original() const { return original_.slice(); }
  uint64_t original_size() const { return original_size_; }
  uint64_t bytes() const;
  // The memory that each byte of the form has taken so far, with its details; 0 if none are kept.
  uint64_t bytes_per_form_byte() const;

  // Where the form's byte at `position`, or its end, lies in the original. A folded line end starts at its
  // CR, and the space between words stands for all that is between them. Needs kPlaces.
  uint64_t original_offset(uint64_t position) const;
  // Never empty, unless `range` is.
  Range original_range(Range range) const;
  // The line, from 1, of the original's byte at `offset`. Needs kPlaces.
  uint64_t line_at(uint64_t offset) const;

  // For sequences, whose form has one byte after each record. Only finished records are listed.
  size_t record_count() const { return records_.size(); }
  SequenceRecord record(size_t index) const;
  SequenceRecord record_at(uint64_t position) const;

  // For readers. An anchor says that from `position` on, the form and the original from `offset` on advance
  // byte for byte.
  void append_form(std::string_view bytes) { form_.append(bytes); }
  void append_original(std::string_view bytes);
  void add_anchor(uint64_t position, uint64_t offset);
  // The original up to `offset` has no form. A range that ends at `position` stops short of it.
  void leave_out(uint64_t position, uint64_t offset);
  void add_record(std::string_view name, Range letters);

  // Allows all that lies before `position` of the form to be dropped, now or by a later call.
  void release_before(uint64_t position);
  void clear();
  void shrink_to_fit();

 private:
  struct Anchor {
    uint64_t position;
    uint64_t offset;
  };
  struct RecordEntry {
    Range letters;
    Range name;  // in names_, counting what has been released
  };

  // The latest values of a series whose earlier ones have been dropped.
  template <class T>
  struct Latest : Array<T> {
    uint64_t dropped = 0;

    explicit Latest(Budget& budget) : Array<T>(budget, "the text being compared") {}
    TextSlice slice() const { return {{this->data(), this->size()}, dropped}; }
    void drop(size_t count) {
      if (count == 0) return;
      this->resize(std::copy(this->begin() + count, this->end(), this->begin()) - this->begin());
      dropped += count;
    }
  };

  const Anchor* anchor_after(uint64_t position) const;
  auto arrays() { return std::tie(form_, original_, anchors_, line_ends_, records_, names_); }

  Detail detail_;
  Budget& budget_;
  uint64_t original_size_ = 0;
  Latest<char> form_{budget_};
  Latest<char> original_{budget_};
  Latest<Anchor> anchors_{budget_};
  Latest<uint64_t> line_ends_{budget_};
  Latest<RecordEntry> records_{budget_};
  Latest<char> names_{budget_};
};

}  // namespace dmgrep
