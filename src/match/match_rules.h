#pragma once

#include <cstdint>

#include "record/record_rules.h"

namespace dmgrep {

// How patterns are written.
enum class Syntax { kFixed, kBasic, kExtended, kPerl };

// What a hit must fill. Where the records' rules pick spans, each counts as a line.
enum class Boundary : uint8_t { kNone, kWord, kLine };

// When a pattern counts as found.
struct MatchRules {
  bool ignore_case = false;
  bool utf8 = false;  // case and word characters are Unicode's, not ASCII's
  Boundary boundary = Boundary::kNone;
  RecordRules records{};
  bool hosts = false;  // patterns are host names and addresses

  bool operator==(const MatchRules&) const = default;
};

}  // namespace dmgrep
