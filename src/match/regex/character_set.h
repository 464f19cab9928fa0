#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dmgrep {

struct CodeRange {
  char32_t first;
  char32_t last;

  auto operator<=>(const CodeRange&) const = default;  // NOLINT(modernize-use-nullptr): a false positive
};

using CodeRanges = std::vector<CodeRange>;

// The characters that a text can hold.
enum class Repertoire {
  kBytes,    // each byte is a character, and only ASCII has case and classes
  kAscii,    // UTF-8 that happens to be all ASCII, for which sets are far smaller
  kUnicode,  // any UTF-8
};

struct NamedClass {
  std::string name;  // POSIX's, "word", "ascii", or a Unicode property as RE2 spells it
  bool is_property = false;
  bool negated = false;
};

// A bracket expression as written. What it holds is worked out only when it is compiled.
struct CharacterSet {
  CodeRanges ranges;
  std::vector<NamedClass> classes;
  bool negated = false;
};

bool is_posix_class(std::string_view name);
bool is_unicode_property(const std::string& name);

// Sorted, with no two ranges touching.
CodeRanges members(const CharacterSet& set, bool ignore_case, Repertoire repertoire);

// For sorted `ranges`.
bool contains(const CodeRanges& ranges, char32_t code);

// The part of sorted `ranges` from `first` to `last`.
CodeRanges within(const CodeRanges& ranges, char32_t first, char32_t last);

}  // namespace dmgrep
