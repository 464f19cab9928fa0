#pragma once

#include <vector>

#include "cli/command_line.h"
#include "match/dictionary.h"

namespace dmgrep {

// Whether an option sets or cancels a rule that dictionaries carry.
bool is_saved_rule(const GivenOption& given);

// The options of a command line that say what counts as a hit, and so belong in a saved dictionary.
std::vector<SavedOption> options_to_save(const CommandLine& line);

// Puts a dictionary's options before those that were typed, which can so add to them or change a value.
// The syntax of its patterns goes straight to `draft`, as it must not choose the report, and cannot be
// changed.
void restore_saved_options(const Dictionary& dictionary, CommandLine& line, Draft& draft);

}  // namespace dmgrep
