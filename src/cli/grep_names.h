#pragma once

#include <string_view>
#include <vector>

#include "cli/command_line.h"

namespace dmgrep {

// The defaults that make dmgrep stand in for grep, egrep or fgrep, if `program` is a path to such a name.
std::vector<GivenOption> defaults_of_name(std::string_view program);

}  // namespace dmgrep
