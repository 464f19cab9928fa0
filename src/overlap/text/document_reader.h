#pragma once

#include <string>

#include "base/function_ref.h"
#include "io/source.h"
#include "overlap/text/document.h"
#include "overlap/text/ignored_lines.h"

namespace dmgrep {

// How a file becomes its compared form.
struct FormRules {
  bool tidy = true;          // a leading BOM is dropped, and CRLF is LF
  bool ignore_case = false;  // by Unicode's simple folding if `utf8`, and else for ASCII only
  bool utf8 = true;
  // Words of any script, whatever `utf8` says, as ClusterFolder leaves them, each with one space before and
  // after it. A line break between Han or kana is nothing.
  bool words = false;
  bool sequences = false;                       // FASTA or FASTQ: the letters in upper case, with T for U
  const IgnoredLines* ignored_lines = nullptr;  // of a text; they have no form

  // The least form of an ordinary file. Over half of a FASTQ file is qualities and names, and less of a text
  // is punctuation.
  uint64_t least_form(uint64_t size) const {
    return ignored_lines != nullptr ? 0 : size / (sequences || words ? 3 : 1);
  }
};

// A letter or digit of any script, or a combining character such as an accent, a virama or a tone.
bool is_part_of_word(char32_t code);

// Is called whenever the document has grown; `last` says that it is complete. Returning false ends the
// reading.
using AfterRead = FunctionRef<bool(bool last)>;

// Replaces the contents of `document` with those of `source`. `name` is for messages. If the source is
// damaged, the document still lists the sequence record that the damage cut short.
void read_document(
    Source& source, const std::string& name, const FormRules& rules, Document& document,
    AfterRead after_read = [](bool /*last*/) { return true; });

}  // namespace dmgrep
