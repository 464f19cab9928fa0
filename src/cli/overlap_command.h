#pragma once

#include "base/budget.h"
#include "cli/options.h"

namespace dmgrep {

// Runs --overlap, in any of its forms, and returns the exit status.
int overlap_command(const Options& options, Budget& budget);

}  // namespace dmgrep
