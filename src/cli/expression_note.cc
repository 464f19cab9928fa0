#include "cli/expression_note.h"

#include <algorithm>

#include "base/text.h"
#include "record/word_edges.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

bool is_one_of(char byte, std::string_view bytes) { return bytes.find(byte) != std::string_view::npos; }

// Such as [0-9], [^,] and [Ee], but not [ERROR] or [2024-01-31].
bool starts_with_class(std::string_view text) {
  const size_t end = text.find(']');
  if (end == std::string_view::npos || end < 3) return false;
  const std::string_view inside = text.substr(1, end - 1);
  const bool is_both_cases = inside.size() == 2 && (inside[0] ^ inside[1]) == ('a' ^ 'A');
  const bool has_range = (inside.size() == 3 || inside.size() > 4) && inside[1] == '-';
  const bool is_repeated = end + 1 < text.size() && is_one_of(text[end + 1], "*+{");
  return inside[0] == '^' || inside.starts_with("[:") || is_both_cases || has_range || is_repeated;
}

// A lone dot, star or bracket is more often meant as it stands, and so is a Windows path.
bool looks_like_expression(std::string_view pattern) {
  if (pattern.size() < 2) return false;
  if (pattern.starts_with('^') || pattern.ends_with('$')) return true;
  for (size_t at = 0; at + 1 < pattern.size(); ++at) {
    const char byte = pattern[at];
    const char next = pattern[at + 1];
    const bool word_follows = at + 2 < pattern.size() && is_word_byte(pattern[at + 2]);
    if (byte == '.' && is_one_of(next, "*+")) return true;
    if (byte == '\\' && (is_one_of(next, "|.<>({[+?*") || (is_one_of(next, "bdsSwW") && !word_follows)))
      return true;
    if (byte == '|' && at != 0 && is_word_byte(pattern[at - 1]) && is_word_byte(next)) return true;
    if (byte == '[' && starts_with_class(pattern.substr(at))) return true;
  }
  return false;
}

}  // namespace

void note_if_meant_as_expression(const CommandLine& line, const SearchOptions& search) {
  if (search.syntax != Syntax::kFixed || search.list.hosts || line.find("--fixed-strings") != nullptr) return;
  for (const PatternArgument& argument : search.patterns) {
    if (argument.is_file) continue;
    for (const std::string_view pattern : split(argument.text, '\n')) {
      if (!looks_like_expression(pattern)) continue;
      return note(
          "note: '" + std::string(pattern) +
          "' is searched for as a fixed string; add -G or -E for a regular expression, or -F to say so");
    }
  }
}

}  // namespace dmgrep
