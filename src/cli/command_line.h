#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/option_table.h"

namespace dmgrep {

struct GivenOption {
  const OptionSpec* spec;
  std::string spelling;  // as the user knows it: "-c" out of a bundle, "--count" for "--cou"
  std::string value;
  bool is_default = false;  // from the configuration file
  bool is_saved = false;    // from a dictionary
};

// The words of a command line, sorted into options and operands, each in the order given.
struct CommandLine {
  std::vector<GivenOption> options;
  std::vector<std::string> operands;

  // The last use of the option that is called `name`, or null.
  const GivenOption* find(std::string_view name) const;
};

// Follows GNU grep's syntax, $POSIXLY_CORRECT included. Throws Error on an unknown or ambiguous option,
// and on a missing or surplus value.
CommandLine split_command_line(const std::vector<std::string>& words);

// Has Boost convert, check and store each value. They go one by one, since grep's options depend on their
// order, which a po::variables_map forgets. Throws Error on a bad value.
void store_option(const GivenOption& given, Draft& draft);
Draft store_options(std::span<const GivenOption> options);

// What to say of an unknown option; `intended` is the long one that the user may have been trying to write.
std::string describe_unknown(std::string_view spelling, std::string_view intended);

}  // namespace dmgrep
