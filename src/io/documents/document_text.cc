#include "io/documents/document_text.h"

#include <unistd.h>

#include <array>

#include "io/documents/formats.h"

namespace dmgrep {
namespace {

constexpr std::string_view kZipStart = "PK\3\4";
// A compound file is the container of old Office files, and of new ones that are encrypted.
constexpr std::string_view kCompoundStart = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";

bool starts_pdf(Lookahead& bytes) { return bytes.starts_with("%PDF-1.") || bytes.starts_with("%PDF-2."); }

class SpilledSource : public Source {
 public:
  size_t read(std::span<char> buffer) override { return reader_.read(buffer); }
  bool holds_bytes() override { return true; }

  SpillFile file;

 private:
  RangeSource reader_{file};
};

// The entries of a compound file's directory are aligned to their size, and start with a name in UTF-16.
bool has_compound_entry(const Storage& file, std::string_view name) {
  constexpr size_t kEntrySize = 128;
  std::string wanted;
  for (const char letter : name) wanted += {letter, '\0'};
  wanted.append(2, '\0');
  std::array<char, 128 * kEntrySize> buffer;
  RangeSource source(file);
  while (const size_t count = source.read(buffer)) {
    for (size_t at = 0; at < count; at += kEntrySize) {
      if (std::string_view(&buffer[at], count - at).starts_with(wanted)) return true;
    }
  }
  return false;
}

// Spreadsheets, installers and the like are let through.
void refuse_compound_document(const Storage& file, const std::string& name) {
  if (has_compound_entry(file, "EncryptedPackage")) ZipArchive::refuse_encrypted(name);
  if (has_compound_entry(file, "WordDocument") || !has_compound_entry(file, "Root Entry"))
    throw InputError::refusal(name, "an old Word file (.doc) cannot be read; save it as .docx, or use --pre");
}

bool read_zipped_document(const Storage& file, const std::string& name, SpillFile& text, Budget& budget) try {
  ZipArchive archive(file, name);
  return read_odt(archive, text, budget) || read_docx(archive, text, budget);
} catch (const BudgetExceeded& error) {
  throw InputError::refusal(name, error.what());
}

}  // namespace

bool may_be_document(Lookahead& bytes) {
  return bytes.starts_with(kZipStart) || bytes.starts_with(kCompoundStart) || starts_pdf(bytes);
}

DocumentText open_document(std::unique_ptr<Lookahead> bytes, BytesOnDisk file, const std::string& name,
                           Budget& budget) {
  const bool is_pdf = starts_pdf(*bytes);
  const bool is_zip = bytes->starts_with(kZipStart);
  std::unique_ptr<Source> unconverted = std::move(bytes);
  if (file.storage == nullptr) {
    auto copy = std::make_unique<SpilledSource>();
    copy->file.append_all(*unconverted);
    file = {&copy->file, is_pdf ? copy->file.descriptor() : -1};
    unconverted = std::move(copy);
  }
  auto text = std::make_unique<SpilledSource>();
  if (is_pdf) {
    lseek(file.descriptor, 0, SEEK_SET);
    read_pdf(file.descriptor, name, text->file);
  } else if (!is_zip) {
    refuse_compound_document(*file.storage, name);
    return {std::move(unconverted)};
  } else if (!read_zipped_document(*file.storage, name, text->file, budget)) {
    return {std::move(unconverted)};
  }
  return {std::move(text), true};
}

}  // namespace dmgrep
