#pragma once

#include "io/output.h"
#include "report/edits.h"

namespace dmgrep {

// One line for each step. The steps must be exact.
void write_diff_json(Output& output, const Diff& diff, bool with_lines);

}  // namespace dmgrep
