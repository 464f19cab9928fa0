#pragma once

#include "cli/command_line.h"
#include "cli/option_table.h"

namespace dmgrep {

// Adds the options that others imply, under the spelling of those. Returns whether there were any.
bool add_implied_options(CommandLine& line);

// The one mode that the options select. Throws Error, naming the options at fault, if any of them would
// have no effect. Options that grep has combine as they do in grep, where -c silences -n.
Modes check_combinations(const CommandLine& line, const Draft& draft);

// The mode that an option asks for, or 0 if none does.
Modes chosen_mode(const CommandLine& line);

// Whether there is one of grep's syntax options, and no option that asks for occurrences as such.
bool prefers_lines(const CommandLine& line);

}  // namespace dmgrep
