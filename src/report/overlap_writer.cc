#include "report/overlap_writer.h"

#include <array>
#include <charconv>
#include <optional>

#include "base/unicode.h"
#include "report/characters.h"
#include "report/json.h"
#include "report/sequence_rows.h"

namespace dmgrep {
namespace {

constexpr size_t kExcerptCharacters = 60;

std::string_view strand_of(const ChunkRow& row) { return row.reverse ? "-" : "+"; }

// CRLF shows as one space, so it counts as one character.
std::string_view first_characters(std::string_view text, size_t count) {
  size_t length = 0;
  for (; count != 0 && length < text.size(); --count) {
    const std::string_view rest = text.substr(length);
    length += rest.starts_with("\r\n") ? 2 : first_character(rest).length;
  }
  return text.substr(0, length);
}

void write_excerpt_stream(Output& output, TextStream text) {
  visit_whole_characters(text, [&](std::string_view piece) { write_excerpt(output, piece); });
}

// A chunk may be longer than the budget.
auto text_of(const ChunkRow& row) {
  return [&row](TextVisitor visit) {
    if (row.other_text != nullptr)
      visit_blocks(*row.other_text, {row.in_other.start, row.in_other.end + 1}, visit);
  };
}

void write_start_of_text(Output& output, const ChunkRow& row) {
  std::array<char, 4 * kExcerptCharacters> start;
  const size_t size = std::min<uint64_t>(start.size(), row.in_other.end + 1 - row.in_other.start);
  row.other_text->read_at(row.in_other.start, {start.data(), size});
  write_excerpt(output, first_characters({start.data(), size}, kExcerptCharacters));
}

// The twin of JsonObject: writes the values of one row or, for the header, their keys.
class TsvRow {
 public:
  explicit TsvRow(Output& output, bool is_header = false) : output_(output), is_header_(is_header) {}

  Output& key(std::string_view name) {
    if (std::exchange(has_column_, true)) output_.put('\t');
    if (!is_header_) return output_;
    output_.write(name);
    return unwanted_ ? *unwanted_ : unwanted_.emplace();
  }
  void number(std::string_view name, uint64_t value) { key(name).write_number(value); }
  // A tab or line end would break the row, so text that has one is shown as an excerpt is.
  void text(std::string_view name, std::string_view value) {
    const bool is_excerpt = value.find_first_of("\t\r\n") != std::string_view::npos;
    is_excerpt ? write_excerpt(key(name), value) : key(name).write(value);
  }
  void stream(std::string_view name, TextStream value) { write_excerpt_stream(key(name), value); }
  void end() { output_.put('\n'); }

 private:
  Output& output_;
  bool is_header_;
  bool has_column_ = false;
  std::optional<StringOutput> unwanted_;
};

template <class Fields>
void write_pair_fields(Fields fields, const PairRow& row) {
  fields.text("file", row.file);
  write_share(fields.key("file_share"), row.shares.file);
  fields.text("other", row.other);
  write_share(fields.key("other_share"), row.shares.other);
  fields.number("chunks", row.shares.chunks);
  fields.end();
}

// The other file is the query, and the indexed one the target.
void write_paf(TsvRow fields, const ChunkRow& row) {
  constexpr uint64_t kUnknownQuality = 255;
  const auto write_place = [&fields](const ChunkPlace& place) {
    fields.text("name", name_or_dot(place.record));
    fields.number("length", place.record_length);
    fields.number("start", place.start);
    fields.number("end", place.end + 1);
  };
  write_place(row.in_other);
  fields.text("strand", strand_of(row));
  write_place(row.in_file);
  fields.number("matches", row.length);
  fields.number("alignment length",
                std::max(row.in_file.end - row.in_file.start, row.in_other.end - row.in_other.start) + 1);
  fields.number("mapping quality", kUnknownQuality);
  fields.end();
}

}  // namespace

template <class Fields>
void OverlapWriter::write_chunk_fields(Fields fields, const ChunkRow& row) const {
  fields.text("file", row.in_file.file);
  fields.number("file_start", row.in_file.start);
  fields.number("file_end", row.in_file.end);
  fields.text("other", row.in_other.file);
  fields.number("other_start", row.in_other.start);
  fields.number("other_end", row.in_other.end);
  fields.number("length", row.length);
  if (sequences_) {
    fields.text("file_record", row.in_file.record);
    fields.text("other_record", row.in_other.record);
    fields.text("strand", strand_of(row));
  }
  if (options_.line_number) {
    fields.number("file_first_line", row.in_file.first_line);
    fields.number("file_last_line", row.in_file.last_line);
    fields.number("other_first_line", row.in_other.first_line);
    fields.number("other_last_line", row.in_other.last_line);
  }
  if (options_.only_matching) fields.stream("text", text_of(row));
  fields.end();
}

void OverlapWriter::write_header(Output& output) const {
  if (options_.format != Format::kTsv) return;
  pairs_ ? write_pair_fields(TsvRow(output, true), {}) : write_chunk_fields(TsvRow(output, true), {});
}

void OverlapWriter::write_chunk(Output& output, const ChunkRow& row) const {
  if (options_.format == Format::kJson) return write_chunk_fields(JsonObject(output), row);
  if (options_.format == Format::kTsv) return write_chunk_fields(TsvRow(output), row);
  if (options_.format == Format::kPaf) return write_paf(TsvRow(output), row);
  write_place(output, row.in_file);
  write_place(output, row.in_other);
  if (sequences_) {
    output.write(strand_of(row));
    options_.write_separator(output);
    output.write_number(row.length);
  } else {
    options_.write_field(output, row.length, {});
    output.write(options_.colors.match.on);
    options_.only_matching ? write_excerpt_stream(output, text_of(row)) : write_start_of_text(output, row);
    output.write(options_.colors.match.off);
  }
  output.put('\n');
}

void OverlapWriter::write_pair(Output& output, const PairRow& row) const {
  if (options_.format == Format::kJson) return write_pair_fields(JsonObject(output), row);
  if (options_.format == Format::kTsv) return write_pair_fields(TsvRow(output), row);
  for (const auto& [name, share] :
       {std::pair(row.file, row.shares.file), std::pair(row.other, row.shares.other)}) {
    write_name(output, name);
    output.write(options_.colors.match.on);
    write_share(output, share);
    output.write(options_.colors.match.off);
    options_.write_separator(output);
  }
  output.write_number(row.shares.chunks);
  output.put('\n');
}

void OverlapWriter::write_name(Output& output, std::string_view name) const {
  options_.colors.file_name.write(output, name);
  options_.null_after_name ? output.put('\0') : options_.write_separator(output);
}

void OverlapWriter::write_place(Output& output, const ChunkPlace& place) const {
  write_name(output, place.file);
  if (sequences_) {
    output.write(place.record);
    options_.write_separator(output);
  }
  const bool lines = options_.line_number;
  const Color& color = lines ? options_.colors.line_number : options_.colors.offset;
  options_.write_field(output, lines ? place.first_line : place.start, color, '-');
  options_.write_field(output, lines ? place.last_line : place.end, color);
}

void write_combined_share_json(Output& output, std::string_view file, double share, uint64_t others) {
  JsonObject row(output);
  row.text("file", file);
  write_share(row.key("combined_share"), share);
  row.number("others", others);
  row.end();
}

void write_share(Output& output, double share) {
  constexpr size_t kRoom = sizeof "100.0";
  char* digits = output.reserve(kRoom);
  output.commit(std::to_chars(digits, digits + kRoom, share, std::chars_format::fixed, 1).ptr);
}

}  // namespace dmgrep
