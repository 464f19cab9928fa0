#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "base/function_ref.h"

namespace dmgrep {

using TextVisitor = FunctionRef<void(std::string_view)>;

// Text of any length, such as a label, that passes itself to a visitor in pieces as often as asked.
using TextStream = FunctionRef<void(TextVisitor)>;

inline std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (size_t start = 0; start <= text.size(); start += parts.back().size() + 1) {
    parts.push_back(text.substr(start, text.find(separator, start) - start));
  }
  return parts;
}

// Blanks are spaces and tabs, the CR of a stray line end, and the no-break and ideographic spaces that come
// with text pasted from a page.
constexpr std::string_view kBlanks[] = {" ", "\t", "\r", "\u00A0", "\u3000"};

inline bool may_be_of_blank(char byte) { return static_cast<int8_t>(byte) <= ' '; }

inline std::string_view trim_leading_blanks(std::string_view text) {
  if (text.empty() || !may_be_of_blank(text.front())) return text;
  for (size_t before = 0; std::exchange(before, text.size()) != text.size();) {
    for (const std::string_view blank : kBlanks)
      text.remove_prefix(text.starts_with(blank) ? blank.size() : 0);
  }
  return text;
}

inline std::string_view trim_trailing_blanks(std::string_view text) {
  if (text.empty() || !may_be_of_blank(text.back())) return text;
  for (size_t before = 0; std::exchange(before, text.size()) != text.size();) {
    for (const std::string_view blank : kBlanks) text.remove_suffix(text.ends_with(blank) ? blank.size() : 0);
  }
  return text;
}

inline std::string_view trim_blanks(std::string_view text) {
  return trim_trailing_blanks(trim_leading_blanks(text));
}

}  // namespace dmgrep
