#pragma once

#include <memory>
#include <string>

#include "base/budget.h"
#include "io/lookahead.h"

namespace dmgrep {

// Whether the bytes start as a zip file, a PDF or an old Office file does. Waits only while they might.
bool may_be_document(Lookahead& bytes);

// A regular file that holds just the bytes, and so spares a copy of them.
struct BytesOnDisk {
  const Storage* storage = nullptr;
  int descriptor = -1;
};

struct DocumentText {
  std::unique_ptr<Source> source;
  bool is_converted = false;  // or else it is no document after all, and `source` gives its bytes
};

// Converts a Word, OpenDocument or PDF file to UTF-8 in a temporary file, so that one which is damaged gives
// no text at all. Throws InputError.
DocumentText open_document(std::unique_ptr<Lookahead> bytes, BytesOnDisk file, const std::string& name,
                           Budget& budget);

}  // namespace dmgrep
