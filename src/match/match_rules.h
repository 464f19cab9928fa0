#pragma once

#include <cstdint>

namespace dmgrep {

enum class Boundary : uint8_t { kNone, kWord, kLine, kField };

// When a pattern counts as found.
struct MatchRules {
  bool ignore_case = false;
  bool utf8 = false;  // case and word characters are Unicode's, not ASCII's
  Boundary boundary = Boundary::kNone;
  uint32_t field = 0;  // from 1, for Boundary::kField
  char delimiter = '\t';
  char line_end = '\n';
  bool tidy = true;  // a UTF-8 mark at offset 0, and a CR before LF, are no part of a line or field

  bool operator==(const MatchRules&) const = default;
};

}  // namespace dmgrep
