#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace dmgrep {

// Trouble that the user is told of as "dmgrep: WHAT", with exit status 2.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& what) : std::runtime_error(what) {}
  Error(std::string_view subject, std::string_view cause);

  static Error from_errno(std::string_view subject, int number);
};

// Prints "dmgrep: MESSAGE" as one line on stderr. Safe from any thread.
void print_diagnostic(std::string_view message);

}  // namespace dmgrep
