#include "report/counts.h"

#include "report/json.h"

namespace dmgrep {

void CountWriter::write_count(std::string_view name, bool show_name, uint64_t count) {
  if (json_) {
    output_.write(R"({"file":)");
    write_json_text(output_, name);
    output_.write(R"(,"count":)");
  } else if (show_name) {
    output_.write(style_.name_prefix(name));
  }
  output_.write_number(count);
  output_.write(json_ ? "}\n" : "\n");
}

void CountWriter::write_name(std::string_view name) {
  if (json_) {
    output_.write(R"({"file":)");
    write_json_text(output_, name);
    output_.write("}\n");
  } else {
    style_.colors.file_name.write(output_, name);
    output_.put(style_.null_after_name ? '\0' : '\n');
  }
}

void CountWriter::write_pattern_count(uint64_t count, uint64_t number, TextStream label) {
  if (json_) {
    output_.write(R"({"count":)");
    output_.write_number(count);
    output_.write(R"(,"pattern":)");
    output_.write_number(number);
    output_.write(R"(,"label":)");
    write_json_stream(output_, label);
    output_.write("}\n");
  } else {
    output_.write_number(count);
    style_.write_separator(output_);
    label([this](std::string_view piece) { output_.write(piece); });
    output_.put('\n');
  }
}

}  // namespace dmgrep
