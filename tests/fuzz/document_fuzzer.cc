// A Word or OpenDocument file, with any markup and any damage, is refused or gives UTF-8 text, and all its
// memory comes back. Damage to the zip file never changes the text.
#include <zlib.h>

#include <optional>

#include "base/unicode.h"
#include "fuzz/fuzz.h"
#include "io/documents/document_text.h"
#include "io/documents/left_out.h"
#include "io/spill_file.h"
#include "run/diagnostic.h"
#include "unit/memory_source.h"

namespace dmgrep::fuzzing {
namespace {

using Parts = std::vector<std::pair<std::string, std::string>>;
using Tags = std::span<const std::string_view>;

// clang-format off
constexpr std::string_view kWordTags[] = {
    "p", "r", "t", "pPr", "rPr", "del", "tbl", "tr", "trPr", "tc", "cellDel", "txbxContent", "tab", "br",
    "br type='page'", "sym char='D800'", "footnote id='1'", "footnoteReference id='1'", "altChunk",
    "o:AlternateContent"};
constexpr std::string_view kOdfTags[] = {
    "p", "h", "s", "s c='0'", "s c='2000'", "s c='99999999999'", "tab", "line-break", "span", "note-body", "o:frame",
    "tracked-changes"};
// clang-format on

// Mostly well-formed, or few inputs would get past the parser.
std::string pick_xml(Choices& choices, const std::string& root, Tags tags) {
  std::string xml;
  std::vector<std::string> open;
  const auto begin = [&](std::string_view tag) {
    xml.append("<").append(tag).append(">");
    open.emplace_back(tag.substr(0, tag.find(' ')));
  };
  const auto end = [&] {
    xml += "</" + open.back() + ">";
    open.pop_back();
  };
  begin(root);
  for (size_t steps = choices.ConsumeIntegralInRange<size_t>(0, 150); steps > 0; --steps) {
    const auto step = choices.ConsumeIntegral<uint8_t>();
    if (step == UINT8_MAX) {
      xml += choices.ConsumeRandomLengthString(40);
    } else if (step % 5 == 0) {
      xml += " é\n&amp;";
    } else if (step % 5 < 3) {
      begin(tags[step / 5 % tags.size()]);
    } else if (open.size() > 1) {
      end();
    }
  }
  while (!open.empty()) end();
  return xml;
}

Parts pick_parts(Choices& choices) {
  if (choices.ConsumeBool()) {
    const std::string root = "document xmlns='http://purl.oclc.org/ooxml/wordprocessingml/main' xmlns:o='o'";
    return {{"word/document.xml", pick_xml(choices, root, kWordTags)},
            {"word/footnotes.xml", pick_xml(choices, root, kWordTags)}};
  }
  const std::string odf = "'urn:oasis:names:tc:opendocument:xmlns:";
  return {{"mimetype", "application/vnd.oasis.opendocument.text"},
          {"content.xml",
           pick_xml(choices, "x xmlns=" + odf + "text:1.0' xmlns:o=" + odf + "drawing:1.0'", kOdfTags)}};
}

std::string stored_zip(const Parts& parts) {
  const auto number = [](uint64_t value, size_t size) {
    return std::string(bytes_of(value).substr(0, size));
  };
  std::string files;
  std::string directory;
  for (const auto& [name, content] : parts) {
    const uint64_t checksum = crc32_z(0, reinterpret_cast<const Bytef*>(content.data()), content.size());
    std::string header = number(20, 2) + number(0, 8) + number(checksum, 4);
    header += number(content.size(), 4) + number(content.size(), 4) + number(name.size(), 4);
    directory.append("PK\1\2\3\3")
        .append(header)
        .append(10, '\0')
        .append(number(files.size(), 4))
        .append(name);
    files.append("PK\3\4").append(header).append(name).append(content);
  }
  return files + directory + "PK\5\6" + number(0, 4) + number(parts.size(), 2) + number(parts.size(), 2) +
         number(directory.size(), 4) + number(files.size(), 4) + number(0, 2);
}

// Must give digests or a named error, whatever the markup.
void read_left_out(std::string_view file) {
  Budget budget;
  SpillFile copy;
  copy.append(file);
  digest_left_out(copy, "file", budget);
}

std::optional<std::string> text_of(std::string_view file, uint64_t memory) {
  Budget budget(memory);
  std::vector<Diagnostic> notes;
  const NoteCollector collector(notes);
  std::optional<std::string> text;
  try {
    auto bytes = std::make_unique<Lookahead>(std::make_unique<MemorySource>(file), kKiB);
    const DocumentText document = open_document(std::move(bytes), {}, "file", budget);
    if (!document.is_converted) return text;
    text.emplace();
    char block[kKiB];
    while (const size_t count = document.source->read(block)) text->append(block, count);
    read_left_out(file);
  } catch (const InputError& error) {
    require(std::string_view(error.what()).starts_with("file: "), "an error names the file");
  }
  require(budget.used() == 0, "all memory comes back");
  return text;
}

}  // namespace

void fuzz(Choices& choices) {
  const auto memory = choices.ConsumeIntegralInRange<uint64_t>(0, 128 * kKiB);
  const auto damage = choices.ConsumeIntegral<uint64_t>();
  std::string file = stored_zip(pick_parts(choices));
  const std::optional<std::string> text = text_of(file, 64 * kMiB);
  require(!text || is_valid_utf8(*text), "the text is UTF-8");

  constexpr size_t kMagicSize = 4;
  file[kMagicSize + (damage >> 8) % (file.size() - kMagicSize)] = static_cast<char>(damage);
  const std::optional<std::string> again = text_of(file, memory);
  require(!text || !again || again == text, "neither damage nor a small budget changes the text");
}

}  // namespace dmgrep::fuzzing
