#include "report/characters.h"

#include <algorithm>
#include <string>

#include "base/bytes.h"
#include "base/hex.h"
#include "base/unicode.h"

namespace dmgrep {
namespace {

size_t unfinished_length(std::string_view text) {
  return text.ends_with('\r') ? 1 : unfinished_character_length(text);
}

}  // namespace

void visit_whole_characters(TextStream text, TextVisitor visit) {
  std::string carried;
  text([&](std::string_view piece) {
    for (; !carried.empty() && !piece.empty(); piece.remove_prefix(1)) {
      carried.push_back(piece.front());
      const size_t whole = carried.size() - unfinished_length(carried);
      visit(std::string_view(carried).substr(0, whole));
      carried.erase(0, whole);
    }
    const size_t whole = piece.size() - unfinished_length(piece);
    visit(piece.substr(0, whole));
    carried.append(piece.substr(whole));
  });
  if (!carried.empty()) visit(carried);
}

bool is_valid_utf8_stream(TextStream text) {
  bool valid = true;
  visit_whole_characters(text, [&](std::string_view piece) {
    valid = valid && is_valid_utf8(piece.substr(ascii_prefix_length(piece)));
  });
  return valid;
}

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
        output.put(kHexDigits[byte >> 4 & 15]);
        output.put(kHexDigits[byte & 15]);
      }
    }
    text.remove_prefix(next.length);
  }
}

}  // namespace dmgrep
