#include "report/excerpt.h"

#include <algorithm>

#include "base/unicode.h"
#include "report/characters.h"

namespace dmgrep {

void write_excerpt(Output& output, std::string_view text, char line_end) {
  const auto is_printable = [](char byte) { return byte >= ' ' && byte <= '~'; };
  for (;;) {
    const size_t printable = std::ranges::find_if_not(text, is_printable) - text.begin();
    output.write(text.substr(0, printable));
    text.remove_prefix(printable);
    if (text.empty()) return;
    if (text.starts_with("\r\n")) text.remove_prefix(1);
    const Character next = first_character(text);
    const std::string_view bytes = text.substr(0, next.length);
    if (next.valid() && !is_control(next.code)) {
      output.write(bytes);
    } else if (text[0] == '\n' || text[0] == '\t' || text[0] == line_end) {
      output.put(' ');
    } else {
      for (const char byte : bytes) {
        output.write("\\x");
        write_hex_byte(output, static_cast<uint8_t>(byte));
      }
    }
    text.remove_prefix(next.length);
  }
}

void write_excerpt_stream(Output& output, TextStream text, char line_end) {
  visit_whole_characters(text, [&](std::string_view piece) { write_excerpt(output, piece, line_end); });
}

}  // namespace dmgrep
