#pragma once

// Regular expressions, many at a time. The simple idea is to try each one on each line with RE2. The
// departures:
//  - Most expressions cannot match without one of a few literal strings: colou?r[0-9]+x needs "color0" or the
//    like (literals.cc). Those strings go through the fixed-string matcher first, and RE2 sees only the lines
//    and expressions that remain. An expression that is nothing but its literals selects lines without RE2.
//  - Expressions without such strings are joined in groups, and a line is tried on a group before its
//    members.
//  - A short list is run on whole blocks by an automaton of our own, while its states fit a small table
//    (table_searcher.h).
//  - Nothing is compiled before it is needed, and programs are dropped when memory is short
//    (program_cache.h).
//  - Expressions are parsed here (parser.h) and spelt out again for RE2 (translate.cc), which knows neither
//    GNU's syntax nor Unicode's word boundaries (marked_line.h).
//  - An expression that RE2 cannot run goes to PCRE2, alone (backtracker.h).
//  - A line that is too long to hold is searched in windows, if matches have a longest length
//    (line_windows.h).

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "base/array.h"
#include "match/duplicates.h"
#include "match/pattern_list.h"
#include "match/regex/backtracker.h"
#include "match/regex/tree.h"

namespace dmgrep {

// The parsed list, as scanners see it. A unit is what gets compiled: one expression, or a group of those
// that have no literals. Expressions are the first units, in list order.
class ExpressionSet {
 public:
  // The list must outlive the set. Its empty pattern is an expression like any other. Throws Error, naming
  // the list and line, for an expression that is invalid.
  ExpressionSet(const PatternList& list, const ExpressionOptions& options, Budget& budget);

  // For a Matcher that searches with one ExpressionScanner. That uses more than scanner_bytes, for speed,
  // only while the budget has plenty left.
  MatcherFacts facts() const;
  // In bytes; nothing if some expression has no bound, or may look at any part of its line.
  std::optional<uint64_t> longest_match() const;
  // Whether a match can depend on the text around it: ^, $, word boundaries, or the rules' boundary.
  bool uses_anchors() const { return overall_.has_assertion; }
  bool backtracks() const { return has_backtracking_; }
  bool may_match_nothing() const { return may_match_nothing_; }
  size_t size() const { return expressions_.size(); }
  bool is_duplicate(PatternId pattern) const { return duplicates_.contains(pattern); }

  const ExpressionOptions& options() const { return options_; }
  size_t unit_count() const { return units_.size(); }
  const Traits& traits(uint32_t unit) const { return units_[unit].traits; }
  std::span<const uint32_t> members(uint32_t group) const;
  bool is_group(uint32_t unit) const { return unit >= expressions_.size(); }
  PatternId pattern(uint32_t expression) const { return expressions_[expression].pattern; }
  ParsedExpression parse(uint32_t unit) const;
  BacktrackingProgram compile_for_pcre2(uint32_t expression, const Node& tree, TextForm form) const;
  uint64_t source_bytes(uint32_t unit) const;
  // Starts a message about a unit.
  std::string describe(uint32_t unit) const;

  // The units that must be tried on every line.
  std::span<const uint32_t> unfiltered() const { return unfiltered_; }
  // Null if there are no literals.
  const Matcher* literal_matcher() const { return literal_matcher_.get(); }
  uint32_t owner(PatternId literal) const { return owners_[index_of(literal)]; }
  bool has_one_owner() const { return owners_[0] == owners_.back(); }
  // Whether a hit of one of its literals is itself a match.
  bool is_proved_by_literal(uint32_t expression) const;
  // What the largest program needs at the least.
  uint64_t program_floor() const { return program_floor_; }

 private:
  static constexpr const char* kMemory = "the list of expressions";

  class Literals;

  struct Expression {
    uint64_t source_begin;
    uint64_t source_end;
    uint64_t identity;
    PatternId pattern;
  };
  struct Unit {
    Traits traits;
    bool is_exact = false;  // it matches just its literals, the rules' boundary aside
    uint32_t first_member = 0;
    uint32_t member_count = 0;
  };

  std::string_view source(const Expression& expression) const;
  void read_sources();
  void analyse(uint32_t expression, Literals& literals);
  void form_groups();
  void build_literal_matcher(const Literals& literals);

  const PatternList& list_;
  ExpressionOptions options_;
  Budget& budget_;
  Array<char> sources_{budget_, kMemory};
  Array<Expression> expressions_{budget_, kMemory};
  DuplicateIds duplicates_{budget_, kMemory};
  Array<Unit> units_{budget_, kMemory};
  Array<uint32_t> members_{budget_, kMemory};  // the expressions without literals
  Array<uint32_t> unfiltered_{budget_, kMemory};
  Array<uint32_t> owners_{budget_, kMemory};
  Traits overall_;
  bool has_backtracking_ = false;
  bool may_match_nothing_ = false;
  std::optional<uint32_t> first_newer_repeat_;
  bool matcher_checks_boundary_ = false;
  uint64_t program_floor_ = 0;
  std::unique_ptr<Matcher> literal_matcher_;
};

}  // namespace dmgrep
