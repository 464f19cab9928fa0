#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "match/regex/tree.h"

namespace dmgrep {

// A few expressions as one graph, which can be walked in either direction. Each path from kFirst to kLast is
// a way to match.
class Nfa {
 public:
  using Place = char16_t;  // so that a set of places is a string, which can be hashed
  static constexpr Place kFirst = 0;
  static constexpr Place kLast = 1;

  struct Step {
    enum class Kind : uint8_t { kPass, kTake, kCheck, kAccept };

    Kind kind = Kind::kPass;
    uint16_t value = 0;            // in turn: nothing, the index of a set, an Assertion, an expression
    std::vector<Place> next{};     // in Perl's order of preference
    std::vector<Place> earlier{};  // the steps whose next this is
  };
  struct TakenSet {
    CharacterSet set;
    bool ignore_case;
  };

  // Returns false, and is of no more use, if the graph grows too large or the tree has what it cannot hold.
  bool add(const Node& tree, uint16_t expression);

  const std::vector<Step>& steps() const { return steps_; }
  const std::vector<TakenSet>& sets() const { return sets_; }
  bool checks_words() const { return checks_words_; }

 private:
  static constexpr size_t kMostSteps = 2048;

  // These add the steps that lead to `next`, and return the first of them.
  Place lead_through(const Node& node, Place next);
  Place lead_through_repeat(const Node& node, Place next);
  Place add_step(Step::Kind kind, size_t value, std::initializer_list<Place> next);
  void link(Place from, Place to);
  size_t set_index(const Node& node);

  std::vector<Step> steps_{2};
  std::vector<TakenSet> sets_;
  std::map<const Node*, size_t> set_indexes_;  // the copies of a repeated node share its set
  bool checks_words_ = false;
  bool failed_ = false;
};

}  // namespace dmgrep
