#pragma once

#include <string>
#include <vector>

#include "cli/options.h"

namespace dmgrep {

// What the defaults depend on.
struct Surroundings {
  bool utf8 = false;
  unsigned cores = 1;
  bool stdout_shows_color = false;
  bool stderr_is_terminal = false;
  bool run_by_git = false;  // as its external diff
  bool git_pager_shows_color = false;
  bool has_files = false;      // without them, --dict is not opened and its options are not known
  std::string config_path{};   // empty for none
  std::string_view program{};  // as it was called
};

// `words` leaves out the program's name. Throws Error on a command line that cannot be honoured.
Options parse_options(const std::vector<std::string>& words, const Surroundings& surroundings);

}  // namespace dmgrep
