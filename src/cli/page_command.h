#pragma once

#include "base/budget.h"
#include "cli/options.h"

namespace dmgrep {

// Runs --overlap --format html, without --diff, and returns the exit status.
int page_command(const Options& options, Budget& budget);

}  // namespace dmgrep
