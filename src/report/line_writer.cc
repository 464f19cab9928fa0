#include "report/line_writer.h"

namespace dmgrep {

std::string LineFormat::separator_line(std::string_view text) const {
  return style.colors.separator.on + std::string(text) + style.colors.separator.off + '\n';
}

void LineWriter::open(Output& output, std::string_view name, bool show_name, std::optional<uint64_t> size) {
  output_ = &output;
  selected_prefix_ = show_name ? format_.style.name_prefix(name, ':') : "";
  context_prefix_ = show_name ? format_.style.name_prefix(name, '-') : "";
  const uint64_t largest = size ? *size + (format_.line_number ? 1 : 0) : INT64_MAX;
  width_ = format_.initial_tab ? std::to_string(largest).size() : 0;
  has_head_ = show_name || format_.line_number || format_.byte_offset;
  verbatim_ = !has_head_ && !format_.style.line_buffered && !colors_line(LineKind::kSelected);
}

void LineWriter::write_head(LineKind kind, uint64_t number, uint64_t offset, bool is_empty) {
  if (!has_head_) return;
  const Style& style = format_.style;
  const char separator = kind == LineKind::kSelected ? ':' : '-';
  output_->write(kind == LineKind::kSelected ? selected_prefix_ : context_prefix_);
  if (format_.line_number) style.write_field(*output_, number, style.colors.line_number, separator, width_);
  if (format_.byte_offset) style.write_field(*output_, offset, style.colors.offset, separator, width_);
  if (format_.initial_tab && !is_empty) output_->put('\t');
}

void LineWriter::write_stream(TextStream text) {
  text([this](std::string_view piece) { output_->write(piece); });
}

void LineWriter::write_lead(LineKind kind, TextStream text) {
  output_->write(line_color(kind).on);
  write_stream(text);
}

void LineWriter::write_match(LineKind kind, TextStream text) {
  output_->write(match_color(kind).on);
  write_stream(text);
  output_->write(match_color(kind).off);
}

void LineWriter::write_tail(LineKind kind, TextStream text) {
  write_lead(kind, text);
  output_->write(line_color(kind).off);
}

const Color& LineWriter::line_color(LineKind kind) const {
  const Colors& colors = format_.style.colors;
  const bool swapped = format_.invert && colors.reverse;
  return (kind == LineKind::kSelected) != swapped ? colors.selected_line : colors.context_line;
}

const Color& LineWriter::match_color(LineKind kind) const {
  return kind == LineKind::kSelected ? format_.style.colors.match : format_.style.colors.context_match;
}

}  // namespace dmgrep
