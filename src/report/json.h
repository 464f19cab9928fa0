#pragma once

#include <string_view>

#include "io/output.h"
#include "report/text_stream.h"

namespace dmgrep {

// Writes a JSON string, with its quotes, or {"base64":"..."} when the text is not UTF-8.
// All control characters are escaped, so the result is safe on a terminal.
void write_json_text(Output& output, std::string_view text);
// The same in constant memory; reads the text twice.
void write_json_stream(Output& output, TextStream text);

}  // namespace dmgrep
