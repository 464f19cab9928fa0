// Printing text that came from the user, which may be anything.
#pragma once

#include <cstdint>
#include <string_view>

#include "base/text.h"
#include "io/output.h"

namespace dmgrep {

// Regroups the pieces of a text so that no UTF-8 character, and no CRLF, is cut in two.
void visit_whole_characters(TextStream text, TextVisitor visit);

bool is_valid_utf8_stream(TextStream text);

// C0, DEL and C1: the characters that can drive a terminal.
inline bool is_control(char32_t code) { return code < 0x20 || (code >= 0x7F && code < 0xA0); }

// Writes text so that it stays on one line and cannot drive a terminal. A tab, LF, CRLF or `line_end` shows
// as a space; the bytes of other control characters, and those that are not UTF-8, as \xNN.
void write_excerpt(Output& output, std::string_view text, char line_end = '\n');

}  // namespace dmgrep
