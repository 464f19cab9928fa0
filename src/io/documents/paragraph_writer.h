#pragma once

#include <vector>

#include "base/range.h"
#include "io/documents/zip_archive.h"
#include "io/spill_file.h"

namespace dmgrep {

// Writes a document's text, a paragraph to a line. A text box in a paragraph comes after that paragraph.
class ParagraphWriter {
 public:
  // `archive` limits the size of the text.
  ParagraphWriter(SpillFile& text, const ZipArchive& archive, Budget& budget);

  void write(std::string_view bytes);
  void write_spaces(uint64_t count);
  // For whole lines.
  void copy(const Storage& text, Range range);
  // Breaks the line, if there is text both before and after this in its paragraph.
  void break_page() { flows_.back().has_page_break = flows_.back().is_in_line; }
  void end_paragraph();
  // Ends the paragraph, if there is anything in it.
  void flush();

  void begin_box();
  void end_box();

  // With that of boxes that wait.
  uint64_t bytes_written() const { return written_; }

 private:
  // The text itself, or that of a box.
  struct Flow {
    Array<char> text;   // of a box
    Array<char> boxes;  // that wait for the paragraph to end
    bool is_in_line = false;
    bool has_page_break = false;
  };

  void put(std::string_view bytes);

  SpillFile& text_;
  const ZipArchive& archive_;
  Budget& budget_;
  std::vector<Flow> flows_;
  uint64_t written_ = 0;
};

}  // namespace dmgrep
