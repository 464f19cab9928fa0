#pragma once

#include <string>
#include <vector>

namespace dmgrep {

// Git appends its arguments to the command with no "--", and they start with a path, which may look like an
// option. So under --git-diff this puts "--" before them. Only `run_by_git` tells a lone path from an option.
std::vector<std::string> mark_git_operands(std::vector<std::string> words, bool run_by_git);

}  // namespace dmgrep
