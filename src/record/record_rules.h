#pragma once

#include <cstdint>

namespace dmgrep {

// How a text is cut into records, and which spans of a record the patterns meet.
struct RecordRules {
  char line_end = '\n';
  bool tidy = true;    // a UTF-8 BOM at offset 0, and a CR before LF, are no part of a line
  uint32_t field = 0;  // from 1; 0 is the whole line
  char delimiter = '\t';
  bool hosts = false;  // patterns meet host names and addresses

  bool operator==(const RecordRules&) const = default;
  bool drops_cr() const { return tidy && line_end == '\n'; }
  // Whether patterns meet only parts of a line, which a SpanCutter must then find.
  bool picks_spans() const { return field != 0; }
};

}  // namespace dmgrep
