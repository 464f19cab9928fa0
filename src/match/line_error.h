#pragma once

#include <cstdint>

#include "base/error.h"

namespace dmgrep {

// A scanner cannot tell what one line holds, and has reported the hits of all before it. Whoever reads the
// input adds its name and the line's number.
class LineError : public Error {
 public:
  LineError(const std::string& cause, uint64_t line_offset) : Error(cause), offset(line_offset) {}

  uint64_t offset;  // of any place in the line
};

}  // namespace dmgrep
