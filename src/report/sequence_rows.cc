#include "report/sequence_rows.h"

#include <algorithm>

#include "report/json.h"

namespace dmgrep {
namespace {

using Format = SequenceLayout::Format;

char strand_sign(const SequenceRow& row) { return row.reverse ? '-' : '+'; }

void write_column(Output& output, uint64_t number) {
  output.put('\t');
  output.write_number(number);
}

// Tab-separated formats have no escapes, so what would end a column or a row becomes a space.
void write_within_column(Output& output, std::string_view text) {
  for (const char byte : text) output.put(byte == '\t' || byte == '\r' || byte == '\n' ? ' ' : byte);
}

template <class Predicate>
void write_percent_encoded(Output& output, std::string_view text, Predicate is_plain) {
  constexpr std::string_view kDigits = "0123456789ABCDEF";
  for (const char byte : text) {
    const auto value = static_cast<uint8_t>(byte);
    if (is_plain(value)) {
      output.put(byte);
    } else {
      for (const char part : {'%', kDigits[value / 16], kDigits[value % 16]}) output.put(part);
    }
  }
}

bool is_plain_in_gff3_seqid(uint8_t byte) {
  return (byte >= '0' && byte <= '9') || (byte >= 'A' && byte <= 'Z') || (byte >= 'a' && byte <= 'z') ||
         std::string_view(".:^*$@!+_?-|").find(static_cast<char>(byte)) != std::string_view::npos;
}

bool is_plain_in_gff3_attribute(uint8_t byte) {
  return byte >= ' ' && byte != 0x7F && byte != '%' && byte != ';' && byte != '=' && byte != '&' &&
         byte != ',';
}

}  // namespace

void write_sequence_header(Output& output, const SequenceLayout& layout) {
  if (layout.format == Format::kGff3) output.write("##gff-version 3\n");
  if (layout.format != Format::kTsv) return;
  output.write("seqID\tpatternName\tpattern\tstrand\tstart\tend\tmatched");
  output.write(layout.allows_mismatches ? "\tmismatches\n" : "\n");
}

SequenceWriter::SequenceWriter(const SequenceLayout& layout, std::string_view file, bool show_file)
    : layout_(layout) {
  if (layout.format == Format::kJson && !layout.json_names_file) {
    prefix_ = '{';
  } else if (layout.format == Format::kJson) {
    StringOutput prefix;
    prefix.write(R"({"file":)");
    write_json_text(prefix, file);
    prefix_ = prefix.text() + ',';
  } else if (layout.format == Format::kText && show_file) {
    prefix_ = layout.style.name_prefix(file);
  }
}

void SequenceWriter::write(Output& output, const SequenceRow& row, RowTexts& texts) const {
  if (!prefix_.empty()) output.write(prefix_);
  switch (layout_.format) {
    case Format::kText:
      write_text(output, row, texts);
      break;
    case Format::kTsv:
      write_tsv(output, row, texts);
      break;
    case Format::kBed:
      write_bed(output, row, texts);
      break;
    case Format::kGff3:
      write_gff3(output, row, texts);
      break;
    case Format::kJson:
      write_json(output, row, texts);
      break;
  }
  output.put('\n');
  if (layout_.style.line_buffered) output.flush();
}

void SequenceWriter::write_text(Output& output, const SequenceRow& row, RowTexts& texts) const {
  const Style& style = layout_.style;
  const auto write = [&](std::string_view piece) { output.write(piece); };
  const auto write_separator = [&] {
    style.colors.separator.is_plain() ? output.put(':') : style.write_separator(output);
  };
  const auto in_color = [&](const Color& color, auto write_inside) {
    if (!color.is_plain()) output.write(color.on);
    write_inside();
    if (!color.is_plain()) output.write(color.off);
  };
  in_color(style.colors.line_number, [&] { output.write(row.record); });
  write_separator();
  if (layout_.show_start) style.write_field(output, row.start, style.colors.offset);
  style.write_field(output, row.end - 1, style.colors.offset);
  output.put(strand_sign(row));
  write_separator();
  in_color(style.colors.match, [&] { visit_label(row, texts, write); });
  if (!layout_.excerpt) return;
  write_separator();
  texts.flank(RowTexts::Flank::kBefore, write);
  in_color(style.colors.match, [&] { texts.forward(write); });
  texts.flank(RowTexts::Flank::kAfter, write);
}

void SequenceWriter::write_tsv(Output& output, const SequenceRow& row, RowTexts& texts) const {
  const auto write = [&](std::string_view piece) { write_within_column(output, piece); };
  output.write(row.record);
  output.put('\t');
  visit_label(row, texts, write);
  output.put('\t');
  texts.motif(write);
  output.put('\t');
  output.put(strand_sign(row));
  write_column(output, row.start + 1);
  write_column(output, row.end);
  output.put('\t');
  texts.matched([&](std::string_view piece) { output.write(piece); });
  if (layout_.allows_mismatches) write_column(output, row.mismatches);
}

void SequenceWriter::write_bed(Output& output, const SequenceRow& row, RowTexts& texts) const {
  output.write(name_or_dot(row.record));
  write_column(output, row.start);
  write_column(output, row.end);
  output.put('\t');
  visit_label(row, texts, [&](std::string_view piece) { write_within_column(output, piece); });
  write_column(output, row.mismatches);
  output.put('\t');
  output.put(strand_sign(row));
}

void write_circular_landmark(Output& output, std::string_view record, uint64_t length) {
  write_percent_encoded(output, name_or_dot(record), is_plain_in_gff3_seqid);
  output.write("\tdmgrep\tregion\t1");
  write_column(output, length);
  output.write("\t.\t+\t.\tID=");
  write_percent_encoded(output, name_or_dot(record), is_plain_in_gff3_attribute);
  output.write(";Is_circular=true\n");
}

void SequenceWriter::write_gff3(Output& output, const SequenceRow& row, RowTexts& texts) const {
  write_percent_encoded(output, name_or_dot(row.record), is_plain_in_gff3_seqid);
  output.write("\tdmgrep\tsequence_motif");
  write_column(output, row.start + 1);
  write_column(output, row.end);
  if (layout_.allows_mismatches) {
    write_column(output, row.mismatches);
  } else {
    output.write("\t.");
  }
  output.write(row.reverse ? "\t-\t.\tName=" : "\t+\t.\tName=");
  visit_label(row, texts, [&](std::string_view piece) {
    write_percent_encoded(output, piece, is_plain_in_gff3_attribute);
  });
}

void SequenceWriter::write_json(Output& output, const SequenceRow& row, RowTexts& texts) const {
  output.write(R"("start":)");
  output.write_number(row.start);
  output.write(R"(,"end":)");
  output.write_number(row.end - 1);
  output.write(R"(,"pattern":)");
  output.write_number(row.number);
  output.write(R"(,"label":)");
  write_json_stream(output, [&](TextVisitor visit) { visit_label(row, texts, visit); });
  output.write(R"(,"record":)");
  write_json_text(output, row.record);
  output.write(row.reverse ? R"(,"strand":"-","mismatches":)" : R"(,"strand":"+","mismatches":)");
  output.write_number(row.mismatches);
  if (layout_.excerpt) {
    output.write(R"(,"excerpt":)");
    write_json_stream(output, [&](TextVisitor visit) {
      texts.flank(RowTexts::Flank::kBefore, visit);
      texts.forward(visit);
      texts.flank(RowTexts::Flank::kAfter, visit);
    });
  }
  output.put('}');
}

void SequenceWriter::visit_label(const SequenceRow& row, RowTexts& texts, TextVisitor visit) const {
  if (!layout_.numbers_as_labels) return texts.label(visit);
  char digits[kMaxDecimalLength];
  visit({digits, format_decimal(row.number, digits)});
}

}  // namespace dmgrep
