#pragma once

#include "cli/command_line.h"
#include "search/search_options.h"

namespace dmgrep {

// Patterns are fixed strings unless an option says otherwise, which a user of grep does not expect.
void note_if_meant_as_expression(const CommandLine& line, const SearchOptions& search);

}  // namespace dmgrep
