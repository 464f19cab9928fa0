#pragma once

// The two sides of a comparison, read once and kept: in memory as far as their allowance goes, and else on
// disk.

#include <cstdint>
#include <string>

#include "overlap/segmented_text.h"
#include "overlap/segments.h"
#include "overlap/text/document.h"
#include "run/progress.h"

namespace dmgrep {

class StoredFile {
 public:
  // `size` is that of the file, if it is known, and else 0.
  StoredFile(Source& source, std::string name, uint64_t size, const ComparisonRules& rules,
             Document::Detail detail, Budget& budget);

  const std::string& name() const { return name_; }
  const ComparisonRules& rules() const { return rules_; }
  const Document& document() const { return document_; }
  SegmentedText text() const { return {document_.stored_form(), segments_}; }
  // What its share is a part of.
  uint64_t length() const { return length_; }
  // Leaves its memory to the index.
  void move_to_disk() { document_.shrink(true); }

 private:
  std::string name_;
  const ComparisonRules& rules_;
  Document document_;
  SegmentList segments_;
  uint64_t length_ = 0;
};

// Only the forms, laid end to end.
class StoredOthers {
 public:
  struct Member {
    bool is_added = false;
    bool is_uneventful = false;    // it was read with no error and no note
    uint64_t bytes_read = 0;       // of its source
    uint64_t length = 0;           // what its share is a part of
    uint64_t damage = UINT64_MAX;  // a chunk that reaches this may not end there
    uint64_t memory_needed = 0;    // if the budget was too small to read it
  };

  // They are numbered from 0 to below `count`. One that is never added is like an empty one.
  StoredOthers(uint64_t count, uint64_t size, const ComparisonRules& rules, Budget& budget);
  // For their forms.
  static uint64_t memory_within(const Budget& budget);

  // In order. An error with the source ends the text, and is not reported; nor are notes.
  void add(uint64_t number, Source& source, const std::string& name);
  // After the last add().
  void finish(bool moves_to_disk);

  SegmentedText text() const { return {forms_.text(), segments_}; }
  std::span<const Range> extents() const { return extents_; }
  std::span<const bool> are_damaged() const { return are_damaged_; }
  const Member& member(uint64_t number) const { return members_[number]; }

 private:
  const ComparisonRules& rules_;
  Budget& budget_;
  Array<Range> extents_;
  Array<Member> members_;
  Array<bool> are_damaged_;
  Series<char> forms_;
  SegmentList segments_;
};

}  // namespace dmgrep
