#pragma once

#include <optional>
#include <string_view>

#include "match/regex/tree.h"

namespace dmgrep {

// A part of a Perl-style expression that only PCRE2 can run, and that is left to it to check.
struct PerlItem {
  std::string_view spelling;
  Node::Kind kind;
  bool opens_group = false;
};

// The item that `text` starts with, if any. So many capturing `groups` come before it.
std::optional<PerlItem> perl_item_at(std::string_view text, size_t groups);

}  // namespace dmgrep
