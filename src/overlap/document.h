#pragma once

#include <cstdint>
#include <string_view>

#include "base/array.h"
#include "overlap/range.h"

namespace dmgrep {

// A file's compared form, with the way back from positions in it to the original. A document that is streamed
// holds only its latest part; positions always count from the start of the file.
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
  TextSlice form() const { return {{form_.data(), form_.size()}, form_offset_}; }
  TextSlice original() const { return {{original_.data(), original_.size()}, original_offset_}; }
  uint64_t original_size() const { return original_size_; }
  uint64_t bytes() const;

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

  // For readers. An anchor says that from `position` on, the form is level with the original from `offset`
  // on.
  void append_form(std::string_view bytes) { form_.append(bytes); }
  void append_original(std::string_view bytes);
  void add_anchor(uint64_t position, uint64_t offset);
  void add_record(std::string_view name, Range letters);

  // Lets go, in due course, of all that lies before `position` of the form.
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

  const Anchor* anchor_after(uint64_t position) const;

  Detail detail_;
  Array<char> form_;
  uint64_t form_offset_ = 0;
  Array<char> original_;
  uint64_t original_offset_ = 0;
  uint64_t original_size_ = 0;
  Array<Anchor> anchors_;
  Array<uint64_t> line_ends_;
  uint64_t released_lines_ = 0;
  Array<RecordEntry> records_;
  Array<char> names_;
  uint64_t names_offset_ = 0;
};

}  // namespace dmgrep
