#pragma once

#include "match/pattern_list.h"

namespace dmgrep {

// The bytes that a list spells in hexadecimal. The list keeps the digits, as its lines could hold no line
// feed.
class HexKeys : public KeySource {
 public:
  explicit HexKeys(const PatternList& list) : list_(list) {}

  // Throws Error, naming the line, for what is not pairs of digits.
  void read(KeyVisitor visit) const override;
  bool has_identities() const override { return list_.has_identities(); }

 private:
  const PatternList& list_;
};

}  // namespace dmgrep
