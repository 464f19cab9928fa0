#pragma once

#include <memory>
#include <string>

#include "io/source.h"
#include "overlap/document.h"

namespace dmgrep {

// How a file becomes its compared form.
struct FormRules {
  bool tidy = true;          // a leading byte-order mark is dropped, and CRLF is LF
  bool ignore_case = false;  // by Unicode's simple folding if `utf8`, and else for ASCII only
  bool utf8 = true;
  // Folded words of any script, whatever `utf8` says, each with one space before and after it.
  bool words = false;
  bool sequences = false;  // FASTA or FASTQ: the letters in upper case, with T for U
};

class DocumentReader {
 public:
  virtual ~DocumentReader() = default;

  // Adds the next bytes to the document. Returns false once it is complete.
  virtual bool read_more() = 0;
  // After read_more() has thrown: lists the sequence record that the damage cut short. False if there is
  // none.
  virtual bool finish_damaged_record() { return false; }
};

// `name` is for messages. `source` and `document`, which must be empty, must outlive the reader.
std::unique_ptr<DocumentReader> make_document_reader(Source& source, const std::string& name,
                                                     const FormRules& rules, Document& document);

// Replaces the contents of `document` with all of `source`.
void read_document(Source& source, const std::string& name, const FormRules& rules, Document& document);

}  // namespace dmgrep
