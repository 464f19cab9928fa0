#pragma once

#include <cstdint>

#include "base/budget.h"
#include "io/output.h"
#include "report/colors.h"
#include "report/edits.h"

namespace dmgrep {

struct DiffStyle {
  static constexpr uint64_t kDefaultContext = 2;

  uint64_t rows_before = kDefaultContext;
  uint64_t rows_after = kDefaultContext;
  bool color = false;
  Colors colors;  // for names and line numbers
};

// For versions that differ: the changed rows, with some context and both texts' line numbers.
void write_diff_text(Output& output, const Diff& diff, const DiffStyle& style, Budget& budget);

}  // namespace dmgrep
