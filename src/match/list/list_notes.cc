#include "match/list/list_notes.h"

#include <sys/stat.h>

#include "base/bytes.h"
#include "base/separators.h"
#include "base/text.h"
#include "base/unicode.h"
#include "base/window.h"
#include "io/input.h"
#include "record/form_notes.h"

namespace dmgrep {
namespace {

// Whether there are several lines, each with the same number of delimiters.
bool has_columns(std::string_view text, char delimiter) {
  QuoteState quotes;
  size_t lines = 0;
  size_t expected = 0;
  size_t count = 0;
  for (const char byte : text) {
    if (!quotes.step(byte, delimiter)) continue;
    if (byte == delimiter) {
      ++count;
      continue;
    }
    if (lines++ == 0) expected = count;
    if (std::exchange(count, 0) != expected) return false;
  }
  return expected != 0 && (lines > 1 || delimiter == '\t');
}

}  // namespace

void ListNotes::look_at(std::span<const KeyPiece> patterns) {
  has_looked_ = part_.kind == ListPart::Kind::kLines;
  if (!has_looked_ || part_.is_trimmed) return;
  for (const KeyPiece& pattern : patterns) {
    const std::string_view text = pattern.bytes;
    // Most patterns can be neither a comment nor padded.
    if (has_other_lines_ && static_cast<int8_t>(text.front()) > '#' && !may_be_of_blank(text.back()))
      continue;
    const bool is_comment = text.front() == '#' && pattern.first && !part_.named;
    has_other_lines_ |= pattern.first && !is_comment;
    if (is_comment && !first_comment_) first_comment_ = index_of(pattern.pattern);
    if (first_padded_) continue;
    if ((pattern.first && trim_leading_blanks(text).size() != text.size()) ||
        (pattern.last && trim_trailing_blanks(text).size() != text.size()))
      first_padded_ = index_of(pattern.pattern);
  }
}

void ListNotes::conclude(const PartReader& reader, std::vector<Diagnostic>& notes) const {
  const auto add = [&](uint64_t id, std::string_view text, std::string_view cause) {
    notes.push_back({.message = part_.origin(id, first_id_).append(": note: ").append(text), .cause = cause});
  };
  if (const std::optional<uint64_t> id = reader.first_invalid_id()) {
    add(*id,
        "not valid UTF-8, so it can match only the same bytes; --list-encoding NAME decodes the list, as "
        "with --list-encoding cp1252",
        "list encoding");
  }
  if (first_padded_)
    add(*first_padded_, "the blank at an end of this pattern must match too; --trim drops it", "blanks");
  if (first_comment_ && has_other_lines_)
    add(*first_comment_, "this line is a pattern too; --trim takes lines that start with # for comments",
        "comments");
  if (has_looked_) {
    const NoteCollector collector(notes);
    note_if_accents_are_apart(part_.start(kWholeKeyBytes), part_.name);
  }
  if (part_.drops_cr && reader.next_id() == first_id_ + 1 && lines_end_in_cr(part_.start(kWholeKeyBytes))) {
    notes.push_back(
        {part_.name + R"(: note: its lines end in CR alone, so it is one pattern; tr '\r' '\n' splits it)"});
  }
}

void note_if_table(const ListPart& part) {
  if (part.kind != ListPart::Kind::kLines || part.named) return;
  std::string start = part.start(kWholeKeyBytes);
  start.erase(0, start.find_first_not_of("\r\n"));
  if (part.size <= kWholeKeyBytes) start.erase(start.find_last_not_of("\r\n") + 1) += '\n';
  if (std::ranges::none_of(std::string_view("\t,;"),
                           [&](char delimiter) { return has_columns(start, delimiter); }))
    return;
  note(part.name +
           ": note: looks like a table, and each whole line is a pattern; --list-field picks a column, and "
           "--named reads NAME<TAB>PATTERN",
       "table");
}

// A pipe cannot be looked at twice.
void note_if_utf8(const std::string& path, const std::string& encoding) {
  struct stat status {};
  if (names_utf8(encoding) || path == "-" || stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode))
    return;
  Budget budget;
  Input raw(path, {.binary = true}, budget);
  std::string sample(Window::kBlockSize, '\0');
  sample.resize(read_fully(raw, sample));
  sample.resize(sample.size() - unfinished_character_length(sample));
  if (sample.starts_with(kUtf8Bom) || ascii_prefix_length(sample) == sample.size() ||
      !is_valid_utf8(sample) || sample.find('\0') != std::string::npos)
    return;
  note(path +
           ": note: looks like UTF-8, but --encoding decodes lists too; --list-encoding utf-8 keeps it as it "
           "is",
       "list encoding");
}

}  // namespace dmgrep
