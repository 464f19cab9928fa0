#include "cli/grep_names.h"

namespace dmgrep {

std::vector<GivenOption> defaults_of_name(std::string_view program) {
  const std::string_view name = program.substr(program.rfind('/') + 1);
  if (name != "grep" && name != "egrep" && name != "fgrep") return {};
  const char* syntax = name == "grep" ? "-G" : name == "egrep" ? "-E" : "-F";
  std::vector<GivenOption> defaults;
  for (const char* spelling : {syntax, "-U", "--no-decompress"})
    defaults.push_back({find_option(spelling), spelling, "", true});
  return defaults;
}

}  // namespace dmgrep
