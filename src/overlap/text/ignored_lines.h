#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"

namespace re2 {
class RE2;
}

namespace dmgrep {

// The expressions of --ignore-lines, in RE2's syntax. Safe from any thread.
class IgnoredLines {
 public:
  // Throws Error, naming the expression, for one that is invalid.
  IgnoredLines(const std::vector<std::string>& expressions, Budget& budget);
  ~IgnoredLines();

  // What the constructor charges.
  static uint64_t bytes_for(size_t expressions) { return expressions * kBytesPerExpression; }

  bool empty() const { return programs_.empty(); }
  // Whether an expression matches somewhere in `line`. A BOM before it and its LF or CRLF are not looked at.
  bool matches(std::string_view line) const;

 private:
  static constexpr uint64_t kBytesPerExpression = kMiB;  // a round choice, which holds \pL{30}

  Reservation memory_;
  std::vector<std::unique_ptr<re2::RE2>> programs_;
};

}  // namespace dmgrep
