#include "report/overlap_writer.h"

#include <charconv>

#include "base/unicode.h"
#include "report/excerpt.h"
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

class TextWriter : public OverlapWriter {
 public:
  TextWriter(OverlapLayout layout, Style style) : layout_(layout), style_(std::move(style)) {}

  bool shows_text() const override { return !layout_.pairs && !layout_.sequences; }

  void write_chunk(Output& output, const ChunkRow& row) const override {
    write_place(output, row.in_file);
    write_place(output, row.in_other);
    if (layout_.sequences) {
      output.write(strand_of(row));
      style_.write_separator(output);
      output.write_number(row.length);
    } else {
      style_.write_field(output, row.length, {});
      output.write(style_.colors.match.on);
      write_excerpt(output, layout_.whole_chunk ? row.text : first_characters(row.text, kExcerptCharacters));
      output.write(style_.colors.match.off);
    }
    output.put('\n');
  }

  void write_pair(Output& output, const PairRow& row) const override {
    for (const auto& [name, share] :
         {std::pair(row.file, row.file_share), std::pair(row.other, row.other_share)}) {
      write_name(output, name);
      output.write(style_.colors.match.on);
      write_share(output, share);
      output.write(style_.colors.match.off);
      style_.write_separator(output);
    }
    output.write_number(row.chunks);
    output.put('\n');
  }

 private:
  void write_name(Output& output, std::string_view name) const {
    style_.colors.file_name.write(output, name);
    style_.null_after_name ? output.put('\0') : style_.write_separator(output);
  }

  void write_place(Output& output, const ChunkPlace& place) const {
    write_name(output, place.file);
    if (layout_.sequences) {
      output.write(place.record);
      style_.write_separator(output);
    }
    const Color& color = layout_.lines ? style_.colors.line_number : style_.colors.offset;
    style_.write_field(output, layout_.lines ? place.first_line : place.start, color, '-');
    style_.write_field(output, layout_.lines ? place.last_line : place.end, color);
  }

  OverlapLayout layout_;
  Style style_;
};

// Named fields, which tsv and json have in common. `Fields` writes one row in either, or tsv's header.
template <class Fields>
void write_chunk_fields(Output& output, const ChunkRow& row, OverlapLayout layout) {
  Fields fields(output);
  fields.text("file", row.in_file.file);
  fields.number("file_start", row.in_file.start);
  fields.number("file_end", row.in_file.end);
  fields.text("other", row.in_other.file);
  fields.number("other_start", row.in_other.start);
  fields.number("other_end", row.in_other.end);
  fields.number("length", row.length);
  if (layout.sequences) {
    fields.text("file_record", row.in_file.record);
    fields.text("other_record", row.in_other.record);
    fields.text("strand", strand_of(row));
  }
  if (layout.lines) {
    fields.number("file_first_line", row.in_file.first_line);
    fields.number("file_last_line", row.in_file.last_line);
    fields.number("other_first_line", row.in_other.first_line);
    fields.number("other_last_line", row.in_other.last_line);
  }
  if (layout.whole_chunk) fields.excerpt("text", row.text);
  fields.end();
}

template <class Fields>
void write_pair_fields(Output& output, const PairRow& row) {
  Fields fields(output);
  fields.text("file", row.file);
  fields.share("file_share", row.file_share);
  fields.text("other", row.other);
  fields.share("other_share", row.other_share);
  fields.number("chunks", row.chunks);
  fields.end();
}

// A tab or line end would break the row, so text that has one is shown as an excerpt is.
void write_tsv_text(Output& output, std::string_view text) {
  text.find_first_of("\t\r\n") == std::string_view::npos ? output.write(text) : write_excerpt(output, text);
}

class TsvFields {
 public:
  explicit TsvFields(Output& output) : output_(output) {}

  void text(std::string_view /*key*/, std::string_view value) { write_tsv_text(next(), value); }
  void excerpt(std::string_view /*key*/, std::string_view value) { write_excerpt(next(), value); }
  void number(std::string_view /*key*/, uint64_t value) { next().write_number(value); }
  void share(std::string_view /*key*/, double value) { write_share(next(), value); }
  void end() { output_.put('\n'); }

 private:
  Output& next() {
    if (std::exchange(started_, true)) output_.put('\t');
    return output_;
  }

  Output& output_;
  bool started_ = false;
};

class TsvHeaderFields : public TsvFields {
 public:
  using TsvFields::TsvFields;

  void text(std::string_view key, std::string_view /*value*/) { TsvFields::text(key, key); }
  void excerpt(std::string_view key, std::string_view /*value*/) { TsvFields::text(key, key); }
  void number(std::string_view key, uint64_t /*value*/) { TsvFields::text(key, key); }
  void share(std::string_view key, double /*value*/) { TsvFields::text(key, key); }
};

class JsonFields {
 public:
  explicit JsonFields(Output& output) : output_(output) {}

  void text(std::string_view key, std::string_view value) { write_json_text(next(key), value); }
  void excerpt(std::string_view key, std::string_view value) { text(key, value); }
  void number(std::string_view key, uint64_t value) { next(key).write_number(value); }
  void share(std::string_view key, double value) { write_share(next(key), value); }
  void end() { output_.write("}\n"); }

 private:
  Output& next(std::string_view key) {
    output_.write(std::exchange(started_, true) ? ",\"" : "{\"");
    output_.write(key);
    output_.write("\":");
    return output_;
  }

  Output& output_;
  bool started_ = false;
};

template <class Fields>
class FieldWriter : public OverlapWriter {
 public:
  explicit FieldWriter(OverlapLayout layout) : layout_(layout) {}

  bool shows_text() const override { return layout_.whole_chunk; }
  void write_chunk(Output& output, const ChunkRow& row) const override {
    write_chunk_fields<Fields>(output, row, layout_);
  }
  void write_pair(Output& output, const PairRow& row) const override {
    write_pair_fields<Fields>(output, row);
  }

 protected:
  OverlapLayout layout_;
};

class TsvWriter : public FieldWriter<TsvFields> {
 public:
  using FieldWriter::FieldWriter;

  void write_header(Output& output) const override {
    layout_.pairs ? write_pair_fields<TsvHeaderFields>(output, {})
                  : write_chunk_fields<TsvHeaderFields>(output, {}, layout_);
  }
};

class PafWriter : public FieldWriter<TsvFields> {
 public:
  PafWriter() : FieldWriter({}) {}

  void write_chunk(Output& output, const ChunkRow& row) const override {
    constexpr uint64_t kUnknownQuality = 255;
    TsvFields fields(output);
    write_place(fields, row.in_other);
    fields.text("strand", strand_of(row));
    write_place(fields, row.in_file);
    fields.number("matches", row.length);
    fields.number("alignment length", row.length);
    fields.number("mapping quality", kUnknownQuality);
    fields.end();
  }

 private:
  static void write_place(TsvFields& fields, const ChunkPlace& place) {
    fields.text("name", name_or_dot(place.record));
    fields.number("length", place.record_length);
    fields.number("start", place.start);
    fields.number("end", place.end + 1);
  }
};

}  // namespace

std::unique_ptr<OverlapWriter> make_overlap_text_writer(OverlapLayout layout, Style style) {
  return std::make_unique<TextWriter>(layout, std::move(style));
}

std::unique_ptr<OverlapWriter> make_overlap_tsv_writer(OverlapLayout layout) {
  return std::make_unique<TsvWriter>(layout);
}

std::unique_ptr<OverlapWriter> make_overlap_json_writer(OverlapLayout layout) {
  return std::make_unique<FieldWriter<JsonFields>>(layout);
}

std::unique_ptr<OverlapWriter> make_overlap_paf_writer() { return std::make_unique<PafWriter>(); }

void write_combined_share_json(Output& output, std::string_view file, double share, uint64_t others) {
  JsonFields fields(output);
  fields.text("file", file);
  fields.share("combined_share", share);
  fields.number("others", others);
  fields.end();
}

void write_share(Output& output, double share) {
  constexpr size_t kRoom = sizeof "100.0";
  char* digits = output.reserve(kRoom);
  output.commit(std::to_chars(digits, digits + kRoom, share, std::chars_format::fixed, 1).ptr);
}

}  // namespace dmgrep
