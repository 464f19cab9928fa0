#include "io/packed_formats.h"

#include <algorithm>

#include "run/diagnostic.h"

namespace dmgrep {
namespace {

using namespace std::string_view_literals;

struct Signature {
  static constexpr size_t kAnywhere = SIZE_MAX;

  size_t offset = 0;
  std::string_view bytes{};

  bool is_in(std::string_view start) const {
    if (offset == kAnywhere) return start.find(bytes) != std::string_view::npos;
    return start.size() >= offset && start.substr(offset).starts_with(bytes);
  }
};

struct PackedFormat {
  std::string_view what;
  std::string_view command;
  Signature first;
  Signature second{};
};

constexpr PackedFormat kPackedFormats[] = {
    // Unzipped, a document's words are split by markup.
    {"a zipped document", "pandoc -t plain", {0, "PK\3\4"}, {Signature::kAnywhere, "word/"}},
    {"a zipped document", "pandoc -t plain", {0, "PK\3\4"}, {38, "application/vnd.oasis.opendocument.text"}},
    {"a zip file", "unzip -p", {0, "PK\3\4"}},
    {"a tar file", "tar -xOf", {257, "ustar\0"sv}},
    {"a tar file", "tar -xOf", {257, "ustar  \0"sv}},
    {"an lz4 file", "lz4 -dc", {0, "\x04\x22\x4D\x18"}},
    {"an lz4 file", "lz4 -dc", {0, "\x02\x21\x4C\x18"}},
    // This has no magic: just the usual properties, and the top of a size that is unknown or not huge.
    {"an lzma file", "xz -dc", {0, "\x5D\0"sv}, {10, "\xFF\xFF\xFF\0"sv}},
    {"an lzma file", "xz -dc", {0, "\x5D\0\0"sv}, {10, "\0\0\0\0"sv}},
    {"a PDF", "pdftotext {} -", {0, "%PDF-1."}},
    {"a PDF", "pdftotext {} -", {0, "%PDF-2."}},
};

}  // namespace

void hint_at_packed_format(const std::string& name, std::string_view start) {
  const auto* format = std::ranges::find_if(kPackedFormats, [&](const PackedFormat& each) {
    return each.first.is_in(start) && each.second.is_in(start);
  });
  if (format == std::end(kPackedFormats)) return;
  std::string message = (name + ": ").append(format->what);
  note(message.append(" is read as it is, not unpacked; try --pre '").append(format->command) + "'",
       format->what);
}

}  // namespace dmgrep
