#pragma once

#include "base/budget.h"
#include "cli/options.h"

namespace dmgrep {

// Runs a search under --fasta, and returns the exit status.
int sequence_command(const Options& options, Budget& budget);

}  // namespace dmgrep
