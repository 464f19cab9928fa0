#pragma once

#include <string>
#include <vector>

#include "match/match_rules.h"
#include "match/regex/tree.h"

namespace dmgrep {

struct RequiredLiterals {
  // Every match holds one of these, case aside. Empty if there are none worth searching for.
  std::vector<std::string> strings;
  // Assertions aside, the expression matches these strings and no others.
  bool exact = false;
};

// Of the sets of strings that the tree requires, picks the one likely to be rarest in a text.
RequiredLiterals required_literals(const Node& tree, const MatchRules& rules);

}  // namespace dmgrep
