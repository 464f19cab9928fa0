#pragma once

#include <cstdint>
#include <memory>

#include "match/match_rules.h"
#include "match/matcher.h"
#include "match/tables.h"

namespace dmgrep {

// An engine: it finds keys byte for byte, and reports the first pattern that has each. It may leave out
// hits that break the boundary rule, but the scanners of match/rules have the last word on those.
class KeyMatcher {
 public:
  enum class Kind : uint8_t { kSingle, kAhoCorasick, kFingerprint };

  virtual ~KeyMatcher() = default;

  virtual Kind kind() const = 0;
  virtual std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted) const = 0;
  // Under Boundary::kWord, the engine has itself checked the start of any hit that is too long
  // for the character before it to lie within this history.
  virtual size_t lookbehind() const = 0;
  virtual uint64_t longest_key() const = 0;
  virtual uint64_t scanner_bytes() const = 0;
  virtual uint64_t bytes() const = 0;
  virtual void save(TableWriter& tables) const = 0;
};

}  // namespace dmgrep
