#include <array>

#include "io/documents/formats.h"
#include "io/preprocessor.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

// The first thing that pdftotext has complained of, as printable ASCII: it may quote the file.
std::string first_complaint(const Descriptor& messages) {
  std::array<char, 200> bytes{};
  std::string line(bytes.data(), std::max<int64_t>(read_fully_at(messages.get(), 0, bytes), 0));
  line.resize(std::min(line.find('\n'), line.size()));
  std::erase_if(line, [](char byte) { return byte < ' ' || byte > '~'; });
  return line;
}

bool is_blank(const Storage& text) {
  std::array<char, 4 * kKiB> buffer;
  RangeSource source(text);
  while (const size_t count = source.read(buffer)) {
    if (std::string_view(buffer.data(), count).find_first_not_of(" \n") != std::string_view::npos)
      return false;
  }
  return true;
}

}  // namespace

void read_pdf(int file, const std::string& name, SpillFile& text) {
  const Descriptor messages = open_temporary_file();
  try {
    Preprocessor converter("pdftotext -enc UTF-8 -eol unix -nopgbrk {} -", "-", file, name,
                           {.role = "reading a PDF needs", .messages = messages.get()});
    text.append_all(converter);
  } catch (const InputError&) {
    const std::string complaint = first_complaint(messages);
    if (complaint.empty()) throw;
    if (complaint.find("password") != std::string::npos) ZipArchive::refuse_encrypted(name);
    throw InputError(name, "damaged PDF: pdftotext says: " + complaint);
  }
  // Two scans would otherwise pass for the same text.
  if (is_blank(text)) throw InputError::refusal(name, "the PDF holds no text; if it is a scan, it needs OCR");
  if (const std::string complaint = first_complaint(messages); !complaint.empty())
    note(name + ": some text may be missing: pdftotext says: " + complaint);
}

}  // namespace dmgrep
