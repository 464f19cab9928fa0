#include "base/error.h"

#include <cstdio>
#include <system_error>

namespace dmgrep {

Error::Error(std::string_view subject, std::string_view cause)
    : std::runtime_error(std::string(subject).append(": ").append(cause)) {}

Error Error::from_errno(std::string_view subject, int number) {
  return {subject, std::generic_category().message(number)};
}

void print_diagnostic(std::string_view message) {
  const std::string line = std::string("dmgrep: ").append(message).append("\n");
  std::fwrite(line.data(), 1, line.size(), stderr);
}

}  // namespace dmgrep
