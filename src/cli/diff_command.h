#pragma once

#include "base/budget.h"
#include "cli/options.h"

namespace dmgrep {

// Runs --diff and returns diff's exit status: 0 for the same, 1 for different.
int diff_command(const Options& options, Budget& budget);

}  // namespace dmgrep
