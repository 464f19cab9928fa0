#pragma once

#include <cstdint>

#include "overlap/diff/tokens.h"

namespace dmgrep {

// How much a stretch of tokens says. For prose that is its bytes. But a gap counts as one byte and a row of
// dots as one dot, and on a line that recurs, as page footers and stock lines of code do, each word counts as
// one byte.
class Weights {
 public:
  Weights(const Tokens& tokens, Budget& budget);

  uint32_t of(uint32_t first, uint32_t count = 1) const { return totals_[first + count] - totals_[first]; }

 private:
  Array<uint32_t> totals_;  // of the tokens before each
};

}  // namespace dmgrep
