#pragma once

#include <string>
#include <string_view>

#include "base/text.h"
#include "io/output.h"

namespace dmgrep {

// The escape sequences around one kind of text; both are empty for text that is left plain.
struct Color {
  std::string on;
  std::string off;

  bool is_plain() const { return on.empty(); }
  std::string around(std::string_view text) const { return on + std::string(text) + off; }

  void write_stream(Output& output, TextStream text) const {
    if (!is_plain()) output.write(on);
    text([&output](std::string_view piece) { output.write(piece); });
    if (!is_plain()) output.write(off);
  }

  void write(Output& output, std::string_view text) const {
    output.write(on);
    output.write(text);
    output.write(off);
  }
};

// By default, no colour at all.
struct Colors {
  Color match;           // ms
  Color context_match;   // mc
  Color selected_line;   // sl
  Color context_line;    // cx
  Color file_name;       // fn
  Color line_number;     // ln
  Color offset;          // bn
  Color separator;       // se
  bool reverse = false;  // rv: under -v, the two line colours change places

  struct OfDiff {
    Color removed;
    Color added;
    Color moved;  // or copied
    Color signpost;
    Color line_number;  // ln, but not green by default, which would say "added"
  } diff;

  // grep's colours, as changed by $GREP_COLORS and $GREP_COLOR.
  static Colors from_environment();
};

}  // namespace dmgrep
