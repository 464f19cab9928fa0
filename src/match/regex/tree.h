#pragma once

// An expression as a tree, and what is made of that: its traits, its literals and its spellings for RE2 and
// PCRE2.
//
// Expressions are parsed here and not by RE2, whose syntax is neither GNU's nor quite Perl's. The tree
// also yields the literals and lengths, and lets compiling wait until an expression is needed.

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "match/build_matcher.h"
#include "match/regex/character_set.h"

namespace dmgrep {

enum class Assertion : uint8_t {
  kLineStart,
  kLineEnd,
  kAfterNewline,   // (?m)^ where lines end in NUL
  kBeforeNewline,  // (?m)$ likewise
  kLastLineEnd,    // \Z likewise
  kWordEdge,
  kNoWordEdge,
  kWordStart,
  kWordEnd,
  kNoWordBefore,  // the two ends of -w
  kNoWordAfter,
};

inline bool concerns_words(Assertion assertion) { return assertion >= Assertion::kWordEdge; }

// A parsed expression, the same for every syntax.
struct Node {
  enum class Kind : uint8_t {
    kSequence,  // with no children, the empty string
    kChoice,
    kRepeat,
    kCharacter,
    kStrayByte,  // in a UTF-8 locale, a byte of the expression that is no part of a character
    kSet,
    kAssertion,
    kGroup,
    // Only PCRE2 runs the rest.
    kAtomicGroup,
    kLookaround,  // a positive one
    kControl,     // takes no text: a negative look-around, \K, a verb
    kOpaque,      // may take any text: a back-reference, a recursion, a condition
  };
  static constexpr uint32_t kUnbounded = UINT32_MAX;

  Kind kind = Kind::kSequence;
  Assertion assertion = Assertion::kLineStart;
  bool ignore_case = false;
  bool greedy = true;
  char32_t code = 0;
  uint32_t min = 0;
  uint32_t max = 0;
  std::unique_ptr<CharacterSet> set{};
  std::vector<Node> children{};
  // From kGroup on: what opens the group round its one child, or all of it if it has none. May view the
  // source.
  std::string_view spelling{};

  static Node of(Assertion assertion) { return {.kind = Kind::kAssertion, .assertion = assertion}; }
  static Node around(Node child, std::string_view opener, Kind kind = Kind::kGroup) {
    Node group{.kind = kind, .spelling = opener};
    group.children.push_back(std::move(child));
    return group;
  }
};

// What a tree, and the work on it, may take for each byte of the expression.
inline constexpr uint64_t kTreeBytesPerSourceByte = 256;

struct ExpressionOptions {
  Syntax syntax = Syntax::kExtended;
  MatcherOptions matcher;  // its rules hold for the expressions, and the rest for their literals
  // For motifs: the bytes of text that a letter stands for, in brackets too, such as {'u', "T"}.
  std::map<char, std::string> letter_meanings;
};

struct ParsedExpression {
  Node tree;  // includes the rules' boundary
  // It has braces such as {,3} or { 1, 3 }, which are plain text here and were in PCRE2 until 10.43.
  bool has_newer_repeat = false;
};

// Throws Error with the cause alone.
ParsedExpression parse_expression(std::string_view source, const ExpressionOptions& options);

// What the search needs to know of an expression without its tree.
struct Traits {
  static constexpr uint32_t kUnbounded = UINT32_MAX;

  uint32_t longest_match = 0;  // in bytes
  uint32_t size = 0;           // roughly, the instructions of its program for ASCII text
  bool has_assertion : 1 = false;
  bool has_word_assertion : 1 = false;
  bool needs_marks : 1 = false;     // even on ASCII text, RE2's \b cannot express its word assertions
  bool has_wide_set : 1 = false;    // its program for ASCII text is much the smaller
  bool names_cr : 1 = false;        // so it sees the CR before a line end
  bool names_bom : 1 = false;       // so it sees a leading BOM
  bool overrides_case : 1 = false;  // with (?i) or (?-i)
  bool has_inner_edge : 1 = false;  // (?m)^ or (?m)$ at a newline within the line, which marks would hide
  bool backtracks : 1 = false;      // only PCRE2 can run it
  // A loop may match nothing in preference to something. Perl then leaves the loop, but RE2 takes the
  // something. They agree on where a match starts, and only PCRE2 can say where it ends.
  bool has_empty_loop : 1 = false;

  // Takes on what a program must allow for when it also holds `other`.
  void include(const Traits& other);
};

Traits traits_of(const Node& tree, const MatchRules& rules);

// Its assertions aside. Not for a tree that only PCRE2 can run.
bool may_match_nothing(const Node& tree);

struct RequiredLiterals {
  // Every line that matches holds one of these, case aside. Empty if there are none worth searching for.
  std::vector<std::string> strings;
  // Assertions aside, the expression matches these strings and no others.
  bool exact = false;
};

// Of the sets of strings that the tree requires, picks the one likely to be rarest in a text.
RequiredLiterals required_literals(const Node& tree, const MatchRules& rules);

// The kind of text that a program is for.
struct TextForm {
  Repertoire repertoire = Repertoire::kBytes;
  bool marked = false;           // for RE2; see marked_line.h
  bool has_stray_bytes = false;  // for PCRE2, which otherwise takes UTF-8 to be valid
};

struct Translation {
  std::string pattern;  // for RE2 in its Latin-1 mode: UTF-8 is spelt out, so stray bytes can be matched too
  uint64_t instructions = 0;
  bool is_whole = true;
};

// RE2 gives up on programs not much larger than this.
inline constexpr uint64_t kMaxInstructions = 4'000'000;

// Stops early once the pattern is past `most_bytes`; `instructions` is still counted in full.
Translation translate(const Node& tree, TextForm form, const ExpressionOptions& options, uint64_t most_bytes);

// Under -E and -G, the pattern ends in a callout. With `shares_sets`, each large set is spelt out only once.
// Gives nothing past `most_bytes`, and throws Error with the cause alone.
std::optional<std::string> translate_for_pcre2(const Node& tree, Repertoire repertoire, Syntax syntax,
                                               bool shares_sets, uint64_t most_bytes);

}  // namespace dmgrep
