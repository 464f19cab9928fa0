// What must hold of the diff of any two texts, for the tests and the fuzzer.
#pragma once

#include <algorithm>
#include <cctype>
#include <string>
#include <vector>

#include "base/bytes.h"
#include "base/unicode.h"
#include "overlap/diff/edit_script.h"
#include "report/diff_layout.h"
#include "report/diff_rows.h"
#include "unit/memory_source.h"

namespace dmgrep::diff_oracle {

using Op = Edit::Op;

struct Case {
  std::string_view file;
  std::string_view other;
  DiffRules rules;
  bool ignores_comments = false;  // the lines that start with #
  size_t piece_size = SIZE_MAX;   // when the texts are streamed
};

inline std::string without_space(std::string_view text) {
  std::string rest(text);
  std::erase_if(rest, [](char byte) { return kWhiteSpace.find(byte) != std::string_view::npos; });
  return rest;
}

// Of ASCII text, by the options' definitions.
inline std::string as_compared(std::string_view text, const Case& given) {
  const FormRules& rules = given.rules.form;
  std::string form;
  bool in_word = false;
  bool in_comment = false;
  for (size_t at = 0; at < text.size(); ++at) {
    const char byte = text[at];
    if (at == 0 || text[at - 1] == '\n') in_comment = given.ignores_comments && byte == '#';
    if (in_comment || (rules.tidy && text.substr(at, 2) == "\r\n")) continue;
    const bool is_letter = std::isalnum(byte) != 0 || (byte == '_' && !rules.words);
    const bool follows_letter = std::exchange(in_word, is_letter);
    if (!is_letter && (rules.words || (given.rules.ignore_space && std::isspace(byte) != 0))) continue;
    if (!given.rules.gaps_count() && !(is_letter && follows_letter)) form += ' ';
    form += given.rules.folds() ? static_cast<char>(std::tolower(byte)) : byte;
  }
  return form;
}

// The steps cover OTHER in order, and FILE once, with the kept text in order.
inline bool covers_both(const Diff& diff, Precision precision) {
  std::vector<int> uses(diff.file.text.size());
  uint64_t in_other = 0;
  uint64_t kept_until = 0;
  for (const Edit& edit : diff.edits) {
    if (edit.is_signpost()) continue;
    if (edit.op != Op::kRemove && std::exchange(in_other, edit.in_other.end) != edit.in_other.begin)
      return false;
    if (edit.op == Op::kKeep && std::exchange(kept_until, edit.in_file.end) > edit.in_file.begin)
      return false;
    if (edit.op < Op::kAdd && precision == Precision::kExact &&
        diff.file.view(edit.in_file) != diff.other.view(edit.in_other)) {
      return false;
    }
    for (uint64_t at = edit.in_file.begin; edit.op != Op::kCopy && at < edit.in_file.end; ++at) ++uses[at];
  }
  return in_other == diff.other.text.size() && std::ranges::count(uses, 1) == std::ssize(uses);
}

// White space aside, the rows show all of OTHER and all that was removed, mark just what was added, and have
// true numbers. If the versions differ, some row says so.
inline bool rows_are_true(const Diff& diff, Budget& budget) {
  std::string other, added, removed;
  for (const Edit& edit : diff.edits) {
    if (edit.is_signpost() || edit.is_left_out) continue;
    other += diff.other.view(edit.in_other);
    if (edit.op == Op::kAdd && !edit.ignored) added += diff.other.view(edit.in_other);
    if (edit.op == Op::kRemove && !edit.ignored) removed += diff.file.view(edit.in_file);
  }
  const auto line_of = [](std::string_view text, const DiffCell& cell) {
    return 1 + static_cast<uint64_t>(std::count(text.data(), cell.text.data(), '\n'));
  };
  std::string other_shown, added_shown, removed_shown;
  bool shows_change = false;
  bool has_true_numbers = true;
  visit_diff_rows(diff, budget, [&](const DiffRow& row) {
    shows_change |= row.mark != DiffRow::Mark::kSame;
    for (const DiffCell& cell : row.cells) {
      (cell.op == Op::kRemove ? removed_shown : other_shown) += cell.text;
      if (cell.op == Op::kAdd) added_shown += cell.text;
      if (row.mark == DiffRow::Mark::kRemoved) {
        has_true_numbers &= row.file_line == line_of(diff.file.text, cell);
      } else if (cell.op != Op::kRemove && !is_blank(cell.text)) {
        has_true_numbers &= row.other_line == line_of(diff.other.text, cell);
      }
    }
  });
  return without_space(other) == without_space(other_shown) &&
         without_space(added) == without_space(added_shown) &&
         without_space(removed) == without_space(removed_shown) && has_true_numbers &&
         shows_change == std::ranges::any_of(diff.edits, &Edit::is_change);
}

// The first property that fails, if any does.
inline std::string disagreement(const Case& given) {
  Budget budget(kGiB);
  const IgnoredLines ignored(std::vector<std::string>(given.ignores_comments ? 1 : 0, "^#"), budget);
  MemorySource file(given.file, given.piece_size);
  MemorySource other(given.other, given.piece_size);
  const auto unseen = [](std::string_view /*text*/) {};
  const bool differ = versions_differ({file, unseen}, {other, unseen}, given.rules, ignored, budget);
  const auto is_ascii = [](std::string_view text) { return ascii_prefix_length(text) == text.size(); };
  if (is_ascii(given.file) && is_ascii(given.other) &&
      differ != (as_compared(given.file, given) != as_compared(given.other, given))) {
    return "whether the streams differ";
  }
  for (const Precision precision : {Precision::kExact, Precision::kAsCompared}) {
    EditScript script = find_edit_script(given.file, given.other, given.rules, ignored, precision, budget);
    for (Edit& edit : script.edits) {
      edit.in_file.line = 1 + count_byte(given.file.substr(0, edit.in_file.begin), '\n');
      edit.in_other.line = 1 + count_byte(given.other.substr(0, edit.in_other.begin), '\n');
    }
    const Diff diff{{"old", given.file}, {"new", given.other}, script.edits, given.rules.gaps_count()};
    if (!covers_both(diff, precision)) return "the cover of the texts";
    if (std::ranges::any_of(diff.edits, &Edit::is_change) != differ) return "whether the script has a change";
    if (precision == Precision::kExact) continue;
    if (!rows_are_true(diff, budget)) return "the rows";
    StringOutput report;
    write_diff_text(report, diff, {}, budget);
    if (!is_valid_utf8(report.text()) || report.text().find('\33') != std::string::npos)
      return "the escaping";
  }
  return "";
}

}  // namespace dmgrep::diff_oracle
