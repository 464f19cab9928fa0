#pragma once

#include <re2/re2.h>

#include <optional>
#include <string_view>

#include "base/bytes.h"
#include "base/unicode.h"
#include "match/line_error.h"
#include "match/regex/expression_set.h"
#include "match/regex/marked_line.h"
#include "match/regex/program_cache.h"
#include "record/lines.h"

namespace dmgrep {

// Runs units on one line at a time, choosing the program and the form of the text that each needs.
// Throws LineError at the limit of backtracking.
class LineSearcher {
 public:
  // One expression's progress along the line. Offsets count from the line's start.
  struct Cursor {
    uint32_t unit;
    size_t start = 0;
    size_t end = 0;
    MarkedPlace searched_from{};
  };

  LineSearcher(const ExpressionSet& expressions, Budget& budget)
      : expressions_(expressions),
        rules_(expressions.options().matcher.rules),
        budget_(budget),
        programs_(expressions, budget),
        marked_(rules_.utf8, budget) {}

  // `line` excludes its line end.
  void set_line(std::string_view line, uint64_t offset, bool has_line_end) {
    line_ = line;
    offset_ = offset;
    has_bom_ = starts_with_bom(line, offset, rules_.records);
    has_cr_ = has_line_end && ends_with_cr(line, rules_.records);
    is_ascii_.reset();
    is_valid_.reset();
    marked_.forget();
    if (backtracker_) backtracker_->relax();
  }

  bool matches(uint32_t unit) {
    const Traits& traits = expressions_.traits(unit);
    const std::string_view text = subject(traits);
    Cursor cursor{unit};
    if (traits.backtracks) return backtrack(cursor, text, 0, false);
    const TextForm text_form = form(traits);
    if (!text_form.marked) {
      return programs_.get(unit, text_form).Match(for_re2(text), 0, text.size(), RE2::UNANCHORED, nullptr, 0);
    }
    return search_marked(cursor, text, 0, text_form);
  }

  // Moves to the leftmost non-empty match at or after `from`, which must not go backwards.
  bool advance(Cursor& cursor, size_t from) {
    const Traits& traits = expressions_.traits(cursor.unit);
    const std::string_view text = subject(traits);
    const size_t skipped = text.data() - line_.data();
    for (from = std::max(from, skipped); from < skipped + text.size(); from = after_character(cursor.start)) {
      if (!search(cursor, text, from - skipped, traits)) return false;
      cursor.start += skipped;
      cursor.end += skipped;
      if (cursor.end > cursor.start) return true;
    }
    return false;
  }

 private:
  // RE2 has taken its own type of view, then Abseil's, which need not be the standard one.
  static re2::StringPiece for_re2(std::string_view text) { return {text.data(), text.size()}; }

  size_t after_character(size_t offset) const {
    return offset + (rules_.utf8 && offset < line_.size() ? first_character(line_.substr(offset)).length : 1);
  }

  // The part of the line that a unit is matched against.
  std::string_view subject(const Traits& traits) const {
    std::string_view text = line_;
    if (has_bom_ && !traits.names_bom) text.remove_prefix(kUtf8Bom.size());
    if (has_cr_ && !traits.names_cr) text.remove_suffix(1);
    return text;
  }

  TextForm form(const Traits& traits) {
    if (!rules_.utf8) return {Repertoire::kBytes, traits.needs_marks};
    if (!traits.has_wide_set && !traits.has_word_assertion) return {Repertoire::kUnicode, false};
    if (is_ascii()) return {Repertoire::kAscii, traits.needs_marks};
    return {Repertoire::kUnicode, traits.has_word_assertion};
  }

  TextForm backtracking_form() {
    if (!rules_.utf8) return {Repertoire::kBytes};
    if (is_ascii()) return {Repertoire::kAscii};
    if (!is_valid_) is_valid_ = is_valid_utf8(line_);
    return {.repertoire = Repertoire::kUnicode, .has_stray_bytes = !*is_valid_};
  }

  bool is_ascii() {
    if (!is_ascii_) is_ascii_ = ascii_prefix_length(line_) == line_.size();
    return *is_ascii_;
  }

  // These find empty matches too, and count from the start of `text`.
  bool search(Cursor& cursor, std::string_view text, size_t from, const Traits& traits) {
    if (traits.backtracks)
      return backtrack(cursor, text, from, expressions_.options().syntax != Syntax::kPerl);
    const TextForm text_form = form(traits);
    const bool found = text_form.marked ? search_marked(cursor, text, from, text_form)
                                        : search_plain(cursor, text, from, text_form);
    return found && (!traits.has_empty_loop || backtrack(cursor, text, cursor.start, false));
  }

  bool backtrack(Cursor& cursor, std::string_view text, size_t from, bool wants_longest) {
    const TextForm text_form = backtracking_form();
    const BacktrackingProgram& program = programs_.get_backtracking(cursor.unit, text_form);
    if (text_form.repertoire == Repertoire::kUnicode && !text_form.has_stray_bytes) {
      while (from < text.size() && is_utf8_continuation(text[from])) ++from;  // a window may start anywhere
    }
    if (!backtracker_) backtracker_.emplace(budget_);
    try {
      const auto match = backtracker_->search(program, text, from, wants_longest);
      if (match) std::tie(cursor.start, cursor.end) = std::pair(match->start, match->end);
      return match.has_value();
    } catch (const BudgetExceeded&) {
      throw;
    } catch (const Error& error) {
      throw LineError(expressions_.describe(cursor.unit) + ": " + error.what(), offset_);
    }
  }

  bool search_plain(Cursor& cursor, std::string_view text, size_t from, TextForm text_form) {
    re2::StringPiece match;
    if (!programs_.get(cursor.unit, text_form)
             .Match(for_re2(text), from, text.size(), RE2::UNANCHORED, &match, 1))
      return false;
    cursor.start = match.data() - text.data();
    cursor.end = cursor.start + match.size();
    return true;
  }

  // RE2 may start between a character and its mark. That is no match, and none starts before it.
  bool search_marked(Cursor& cursor, std::string_view text, size_t from, TextForm text_form) {
    const std::string_view marked = marked_.mark(text);
    const RE2& program = programs_.get(cursor.unit, text_form);
    MarkedPlace& place = cursor.searched_from;
    marked_.advance_to_plain(place, from);
    for (re2::StringPiece match;
         program.Match(for_re2(marked), place.marked, marked.size(), RE2::UNANCHORED, &match, 1);) {
      const size_t start = match.data() - marked.data();
      marked_.advance_to_marked(place, start);
      if (place.marked != start) continue;
      MarkedPlace end = place;
      marked_.advance_to_marked(end, start + match.size());
      cursor.start = place.plain;
      cursor.end = end.plain;
      return true;
    }
    return false;
  }

  const ExpressionSet& expressions_;
  const MatchRules& rules_;
  Budget& budget_;
  ProgramCache programs_;
  std::optional<Backtracker> backtracker_;
  MarkedLine marked_;
  std::string_view line_;
  uint64_t offset_ = 0;
  bool has_bom_ = false;
  bool has_cr_ = false;
  std::optional<bool> is_ascii_;
  std::optional<bool> is_valid_;
};

}  // namespace dmgrep
