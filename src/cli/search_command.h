#pragma once

#include "base/budget.h"
#include "cli/options.h"

namespace dmgrep {

// Runs a search, or saves a dictionary, and returns the exit status.
int search_command(const Options& options, Budget& budget);

}  // namespace dmgrep
