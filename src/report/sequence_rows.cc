#include "report/sequence_rows.h"

#include <algorithm>

#include "base/hex.h"
#include "report/json.h"

namespace dmgrep {
namespace {

char strand_sign(const SequenceRow& row) { return row.reverse ? '-' : '+'; }

void write_column(Output& output, uint64_t number) {
  output.put('\t');
  output.write_number(number);
}

bool has_file_column(const ReportOptions& options) { return options.with_filename.value_or(false); }

template <class Predicate>
void write_percent_encoded(Output& output, std::string_view text, Predicate is_plain) {
  for (const char byte : text) {
    const auto value = static_cast<uint8_t>(byte);
    if (is_plain(value)) {
      output.put(byte);
    } else {
      for (const char part : {'%', kUpperHexDigits[value / 16], kUpperHexDigits[value % 16]})
        output.put(part);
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

void write_within_column(Output& output, std::string_view text) {
  for (const char byte : text) output.put(byte == '\t' || byte == '\r' || byte == '\n' ? ' ' : byte);
}

void write_sequence_header(Output& output, const ReportOptions& options) {
  if (options.format == Format::kGff3) output.write("##gff-version 3\n");
  if (options.format != Format::kTsv) return;
  if (has_file_column(options)) output.write("file\t");
  output.write("seqID\tpatternName\tpattern\tstrand\tstart\tend\tmatched");
  output.write(options.mismatches ? "\tmismatches\n" : options.edits ? "\tedits\n" : "\n");
}

void SequenceWriter::write(Output& output, const SequenceRow& row, RowTexts& texts) const {
  if (options_.format == Format::kText) write_text(output, row, texts);
  if (options_.format == Format::kTsv) write_tsv(output, row, texts);
  if (options_.format == Format::kBed) write_bed(output, row, texts);
  if (options_.format == Format::kGff3) write_gff3(output, row, texts);
  if (options_.format == Format::kJson) write_json(output, row, texts);
  options_.end_row(output);
}

void SequenceWriter::write_text(Output& output, const SequenceRow& row, RowTexts& texts) const {
  const Colors& colors = options_.colors;
  const auto write = [&](std::string_view piece) { output.write(piece); };
  const auto write_separator = [&] {
    colors.separator.is_plain() ? output.put(':') : options_.write_separator(output);
  };
  if (!prefix_.empty()) output.write(prefix_);
  colors.line_number.write_stream(output, [&](TextVisitor visit) { visit(row.record); });
  write_separator();
  if (options_.byte_offset) options_.write_field(output, row.start, colors.offset);
  options_.write_field(output, row.end - 1, colors.offset);
  output.put(strand_sign(row));
  write_separator();
  colors.match.write_stream(output, [&](TextVisitor visit) { visit_label(row, texts, visit); });
  if (!options_.excerpt) return;
  write_separator();
  texts.flank(RowTexts::Flank::kBefore, write);
  colors.match.write_stream(output, [&](TextVisitor visit) { texts.forward(visit); });
  texts.flank(RowTexts::Flank::kAfter, write);
}

void SequenceWriter::write_tsv(Output& output, const SequenceRow& row, RowTexts& texts) const {
  const auto write = [&](std::string_view piece) { write_within_column(output, piece); };
  if (has_file_column(options_)) {
    write(file_);
    output.put('\t');
  }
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
  if (options_.mismatches || options_.edits) write_column(output, row.mismatches);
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
  if (options_.mismatches || options_.edits) {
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
  JsonObject object(output, prefix_);
  object.number("start", row.start);
  object.number("end", row.end - 1);
  object.number("pattern", row.number);
  object.stream("label", [&](TextVisitor visit) { visit_label(row, texts, visit); });
  object.text("record", row.record);
  object.key("strand").write(row.reverse ? R"("-")" : R"("+")");
  object.number(options_.edits ? "edits" : "mismatches", row.mismatches);
  if (options_.excerpt) {
    object.stream("excerpt", [&](TextVisitor visit) {
      texts.flank(RowTexts::Flank::kBefore, visit);
      texts.forward(visit);
      texts.flank(RowTexts::Flank::kAfter, visit);
    });
  }
  object.end("}");
}

void SequenceWriter::visit_label(const SequenceRow& row, RowTexts& texts, TextVisitor visit) const {
  if (!options_.pattern_number) return texts.label(visit);
  char digits[kMaxDecimalLength];
  visit({digits, format_decimal(row.number, digits)});
}

}  // namespace dmgrep
