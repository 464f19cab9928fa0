#pragma once

#include <string_view>

#include "match/pattern_list.h"

namespace dmgrep {

// What --replace puts in place of a match.
class Replacement {
 public:
  static constexpr std::string_view kLabel = "{}";

  // Both must outlive this.
  Replacement(std::string_view text, const PatternList& list) : text_(text), list_(list) {}

  void visit(PatternId pattern, TextVisitor visit) const {
    std::string_view rest = text_;
    for (size_t at = 0; (at = rest.find(kLabel)) != std::string_view::npos;
         rest.remove_prefix(at + kLabel.size())) {
      visit(rest.substr(0, at));
      list_.visit_label(pattern, visit);
    }
    visit(rest);
  }

 private:
  std::string_view text_;
  const PatternList& list_;
};

}  // namespace dmgrep
