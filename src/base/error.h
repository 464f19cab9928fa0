#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace dmgrep {

// Trouble that the user is told of as "dmgrep: WHAT", with exit status 2.
class Error : public std::runtime_error {
 public:
  // A NUL, which would end what(), is written as \x00.
  explicit Error(const std::string& what);
  Error(std::string_view subject, std::string_view cause);

  static Error from_errno(std::string_view subject, int number);
};

// Prints "dmgrep: MESSAGE" as one line on stderr. Safe from any thread.
void print_diagnostic(std::string_view message);

// Lets every bad line of a list be reported, so that all can be mended in one go.
class ErrorList {
 public:
  void add(const Error& error);
  // If there are any, prints all but the last message, and throws that.
  void throw_if_any() const;

 private:
  static constexpr size_t kMostShown = 100;  // more suggest the wrong file

  std::vector<std::string> shown_;
  size_t count_ = 0;
};

}  // namespace dmgrep
