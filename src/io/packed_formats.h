#pragma once

#include <string>
#include <string_view>

namespace dmgrep {

// If `start` is that of an archive or another packed format that is read as it is, notes the --pre command
// that opens it, once in a run for each format.
void hint_at_packed_format(const std::string& name, std::string_view start);

}  // namespace dmgrep
