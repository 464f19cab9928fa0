#include "report/json.h"

#include <cstdint>

#include "base/hex.h"
#include "base/unicode.h"
#include "report/characters.h"

namespace dmgrep {
namespace {

bool needs_no_escape(char byte) { return byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\'; }

std::string escape_of(uint8_t code) {
  constexpr std::string_view kNamed = "\"\\\n\r\t";
  constexpr std::string_view kNames = "\"\\nrt";
  if (const size_t index = kNamed.find(static_cast<char>(code)); index != std::string_view::npos)
    return {'\\', kNames[index]};
  return {'\\', 'u', '0', '0', kHexDigits[code >> 4], kHexDigits[code & 15]};
}

void write_escaped(Output& output, std::string_view text) {
  size_t written = 0;
  for (size_t at = 0; at < text.size();) {
    if (needs_no_escape(text[at])) {
      ++at;
      continue;
    }
    const Character next = first_character(text.substr(at));
    if (next.length == 1 || is_control(next.code)) {
      output.write(text.substr(written, at - written));
      output.write(escape_of(static_cast<uint8_t>(next.code)));
      written = at + next.length;
    }
    at += next.length;
  }
  output.write(text.substr(written));
}

void write_base64(Output& output, TextStream text) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  uint32_t bits = 0;
  unsigned pending = 0;  // how many of the low bits are still to be written
  output.write(R"({"base64":")");
  text([&](std::string_view piece) {
    for (const char byte : piece) {
      bits = bits << 8 | static_cast<uint8_t>(byte);
      for (pending += 8; pending >= 6; pending -= 6) output.put(kDigits[(bits >> (pending - 6)) & 63]);
    }
  });
  if (pending > 0) {
    output.put(kDigits[(bits << (6 - pending)) & 63]);
    output.write(pending == 2 ? "==" : "=");
  }
  output.write("\"}");
}

}  // namespace

void write_json_text(Output& output, std::string_view text) {
  if (!is_valid_utf8(text)) return write_base64(output, [text](TextVisitor visit) { visit(text); });
  output.put('"');
  write_escaped(output, text);
  output.put('"');
}

void write_json_stream(Output& output, TextStream text) {
  if (!is_valid_utf8_stream(text)) return write_base64(output, text);
  output.put('"');
  visit_whole_characters(text, [&](std::string_view piece) { write_escaped(output, piece); });
  output.put('"');
}

void escape_json(std::string_view text, TextVisitor visit) {
  size_t visited = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    if (needs_no_escape(text[at]) || static_cast<uint8_t>(text[at]) > '~') continue;
    visit(text.substr(visited, at - visited));
    visit(escape_of(text[at]));
    visited = at + 1;
  }
  visit(text.substr(visited));
}

std::string JsonObject::opening(std::string_view key, std::string_view value) {
  StringOutput output;
  JsonObject(output).text(key, value);
  return output.text() + ',';
}

}  // namespace dmgrep
