// Notes on a text that is probably not being read as its user means.
#pragma once

#include <string>

#include "base/window.h"
#include "record/table.h"

namespace dmgrep {

// `start` is the start of the text.
bool lines_end_in_cr(std::string_view start);
void note_if_lines_end_in_cr(std::string_view start, const std::string& name);
// Likewise, as macOS may save them.
void note_if_accents_are_apart(std::string_view start, const std::string& name);

// Looks at the blocks of one text.
class FormNotes {
 public:
  FormNotes() = default;
  // Both must outlive this.
  FormNotes(const RecordRules& rules, const std::string& name, bool starts_text);

  // `table` is null unless a RecordReader has made the block and its shape.
  void look_at(const Block& block, const Block& shape, const Table* table);

 private:
  void look_at_start(std::string_view start) const;
  void look_at_cells(const Table& table, std::string_view start, const char* shape) const;
  bool has_quoted_cell(const Block& block) const;

  const RecordRules* rules_ = nullptr;
  const std::string* name_ = nullptr;
  bool awaits_start_ = false;
  bool awaits_quote_ = false;
};

}  // namespace dmgrep
