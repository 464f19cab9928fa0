// Each reader appends a document's text to `text`, and throws InputError if it cannot read all of it.
#pragma once

#include <string>

#include "io/documents/zip_archive.h"
#include "io/spill_file.h"

namespace dmgrep {

// These return false for an archive of another kind.
bool read_docx(ZipArchive& archive, SpillFile& text, Budget& budget);
bool read_odt(ZipArchive& archive, SpillFile& text, Budget& budget);

// `file` is a regular file, open at its start.
void read_pdf(int file, const std::string& name, SpillFile& text);

}  // namespace dmgrep
