#include "report/ends_writer.h"

#include "report/excerpt.h"
#include "report/json.h"

namespace dmgrep {
namespace {

std::string json_prefix(std::string_view name) {
  StringOutput prefix;
  prefix.write(R"({"file":)");
  write_json_text(prefix, name);
  prefix.put(',');
  return prefix.text();
}

}  // namespace

void EndsWriter::open(Output& output, std::string_view name, bool show_name) {
  output_ = &output;
  if (format_.json) {
    prefix_ = format_.json_names_file ? json_prefix(name) : "{";
  } else {
    prefix_ = show_name ? format_.style.name_prefix(name) : "";
  }
  const Colors& colors = format_.style.colors;
  plain_ = !format_.json && !format_.style.line_buffered && colors.match.is_plain() &&
           colors.offset.is_plain() && colors.line_number.is_plain() && colors.separator.is_plain() &&
           kPlainRowBytes + prefix_.size() <= Output::kMaxReserve;
}

void EndsWriter::write(const EndsRow& row, TextStream label, const Excerpt* excerpt) {
  output_->write(prefix_);
  format_.json ? write_json(row, label, excerpt) : write_text(row, label, excerpt);
  output_->put('\n');
  if (format_.style.line_buffered) output_->flush();
}

void EndsWriter::write_text(const EndsRow& row, TextStream label, const Excerpt* excerpt) {
  Output& output = *output_;
  const Style& style = format_.style;
  const Color& match = style.colors.match;
  if (format_.line_number) style.write_field(output, row.line, style.colors.line_number);
  if (format_.start_offset) style.write_field(output, row.start, style.colors.offset);
  style.write_field(output, row.last, style.colors.offset);
  output.write(match.on);
  label([&output](std::string_view piece) { output.write(piece); });
  output.write(match.off);
  if (excerpt == nullptr) return;

  style.write_separator(output);
  write_excerpt_stream(output, excerpt->before, format_.line_end);
  output.write(match.on);
  write_excerpt_stream(output, excerpt->hit, format_.line_end);
  output.write(match.off);
  write_excerpt_stream(output, excerpt->after, format_.line_end);
}

void EndsWriter::write_json(const EndsRow& row, TextStream label, const Excerpt* excerpt) {
  Output& output = *output_;
  const auto write_member = [&output](std::string_view key, uint64_t value) {
    output.write(key);
    output.write_number(value);
    output.put(',');
  };
  if (format_.line_number) write_member(R"("line":)", row.line);
  write_member(R"("start":)", row.start);
  write_member(R"("end":)", row.last);
  write_member(R"("pattern":)", row.pattern);
  output.write(R"("label":)");
  write_json_stream(output, label);
  if (excerpt != nullptr) {
    output.write(R"(,"excerpt":)");
    write_json_stream(output, [excerpt](TextVisitor visit) {
      excerpt->before(visit);
      excerpt->hit(visit);
      excerpt->after(visit);
    });
  }
  output.put('}');
}

}  // namespace dmgrep
