// Each reader appends a document's text to `text`, and throws InputError if it cannot read all of it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "io/documents/xml_reader.h"
#include "io/documents/zip_archive.h"
#include "io/spill_file.h"

namespace dmgrep {

// These return false for an archive of another kind.
bool read_docx(ZipArchive& archive, SpillFile& text, Budget& budget);
bool read_odt(ZipArchive& archive, SpillFile& text, Budget& budget);

// The parts of a Word file point to one another. The package itself is the source "".
void visit_relationships(ZipArchive& archive, const std::filesystem::path& source, Budget& budget,
                         FunctionRef<void(const XmlElement&)> visit);
std::string target_part(const std::filesystem::path& source, const XmlElement& relationship);
// The first that `source` points to by a relationship of this type.
std::optional<std::string> related_part(ZipArchive& archive, const std::filesystem::path& source,
                                        std::string_view type, Budget& budget);

// `file` is a regular file, open at its start.
void read_pdf(int file, const std::string& name, SpillFile& text);

}  // namespace dmgrep
