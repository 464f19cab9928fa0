#include "report/diff_rows.h"

#include <algorithm>

#include "base/bytes.h"
#include "report/diff_layout.h"

namespace dmgrep {
namespace {

using Op = Edit::Op;
using Mark = DiffRow::Mark;

// A removal of more lines than this keeps its own layout, and is not run together on one row.
constexpr uint64_t kMaxJoinedBreaks = 2;

// What is still to be shown of a removal or an addition.
struct Passage {
  std::string_view text;
  uint64_t line = 0;
  bool ignored = false;

  bool has_break() const { return has_line_end(text); }
  std::string_view words() const { return without_outer_space(text); }
  std::string_view leading_space() const { return text.substr(0, text.find_first_not_of(kWhiteSpace)); }
  std::string_view trailing_space() const { return text.substr(text.find_last_not_of(kWhiteSpace) + 1); }

  Passage take_front(size_t size) {
    const Passage front{text.substr(0, size), line, ignored};
    text.remove_prefix(size);
    line += count_byte(front.text, '\n');
    return front;
  }
  Passage take_line() { return take_front(has_break() ? text.find('\n') + 1 : text.size()); }
  Passage take_whole_lines() { return take_front(text.rfind('\n') + 1); }
};

std::string_view without_line_end(std::string_view line) {
  if (line.ends_with('\n')) line.remove_suffix(line.ends_with("\r\n") ? 2 : 1);
  return line;
}

class RowBuilder {
 public:
  RowBuilder(const Diff& diff, Budget& budget, FunctionRef<void(const DiffRow&)> visit)
      : diff_(diff), visit_(visit), cells_(budget, "--diff") {}

  void build() {
    const auto end = diff_.edits.end();
    const auto first_shown = [end](auto from) {
      return std::find_if(from, end, [](const Edit& edit) { return !edit.is_left_out; });
    };
    for (auto next = first_shown(diff_.edits.begin()); next != end;) {
      const Edit& edit = *std::exchange(next, first_shown(next + 1));
      if (edit.is_signpost()) {
        take_signpost(edit);
      } else if (edit.op == Op::kAdd) {
        take_change({}, passage_of(edit));
      } else if (edit.op != Op::kRemove) {
        take_same(edit);
      } else if (next != end && next->op == Op::kAdd) {
        take_change(passage_of(edit), passage_of(*std::exchange(next, first_shown(next + 1))));
      } else {
        take_change(passage_of(edit), {});
      }
    }
    end_partial_row();
  }

 private:
  Passage passage_of(const Edit& edit) const {
    if (edit.op == Op::kRemove) return {diff_.file.view(edit.in_file), edit.in_file.line, edit.ignored};
    return {diff_.other.view(edit.in_other), edit.in_other.line, edit.ignored};
  }

  size_t old_position(const char* byte) const { return byte - diff_.file.text.data(); }
  bool starts_old_line(std::string_view text) const {
    return starts_line(diff_.file.text, old_position(text.data()));
  }
  bool ends_old_line(std::string_view text) const {
    return text.ends_with('\n') || ends_line(diff_.file.text, old_position(text.data()) + text.size());
  }
  bool ends_with_wrap(std::string_view text) const {
    return text.ends_with('\n') && is_wrap(diff_.file.text, old_position(&text.back()));
  }

  // Where spacing does not count, a wider gap before a word is no part of the word's edit.
  Passage take_surplus_space(Passage& passage, const Version& version) const {
    if (diff_.spacing_counts || !has_content_ || is_blank(passage.text)) return {};
    const size_t at = passage.text.data() - version.text.data();
    const bool follows_space = at != 0 && (version.text[at - 1] == ' ' || version.text[at - 1] == '\t');
    return passage.take_front(follows_space ? passage.text.find_first_not_of(" \t") : 0);
  }

  void take_change(Passage removed, Passage added) {
    take_surplus_space(removed, diff_.file);
    take_addition(take_surplus_space(added, diff_.other), true);
    if (removed.ignored || removed.text.empty()) {
      take_addition(added, added.ignored || (is_blank(added.text) && added.has_break()));
    } else if (is_blank(removed.text)) {
      take_removed_space(removed, added);
    } else if (fits_in_row(removed, added)) {
      take_within_row(removed, added);
    } else {
      take_over_rows(removed, added);
    }
  }

  void take_removed_space(Passage removed, const Passage& added) {
    const bool rewraps = removed.has_break() || (is_blank(added.text) && added.has_break());
    if (cells_.empty() && starts_old_line(removed.text)) show_old_lines(removed.take_whole_lines());
    is_rewrapped_ |= diff_.spacing_counts && removed.has_break();
    if (!removed.text.empty() && !removed.has_break() && (!rewraps || !added.has_break())) {
      add_cell(Op::kRemove, removed.text, removed.line, 0);
    }
    take_addition(added, added.ignored || (rewraps && is_blank(added.text)));
  }

  // A few wrapped lines are run together, but whole lines and lines of code keep their shape.
  bool fits_in_row(const Passage& removed, const Passage& added) const {
    const std::string_view words = removed.words();
    if (count_byte(removed.leading_space(), '\n') > 1 || count_byte(removed.trailing_space(), '\n') > 1)
      return false;
    if (starts_old_line(words) && ends_old_line(words)) {
      return !removed.has_break() && !added.has_break() && (!is_blank(added.text) || has_content_);
    }
    Passage rest{words};
    for (uint64_t breaks = 0; rest.has_break(); ++breaks) {
      if (breaks == kMaxJoinedBreaks || !ends_with_wrap(rest.take_line().text)) return false;
    }
    return true;
  }

  // Where words replace words, white space that both have around them is a matter of layout.
  void take_within_row(Passage removed, Passage added) {
    if (is_blank(added.text) || added.ignored) {
      if (!has_content_ && removed.text.ends_with('\n')) removed.text = without_line_end(removed.text);
      add_cell(Op::kRemove, removed.text, removed.line, 0);
      return take_addition(added, true);
    }
    const auto is_layout = [](std::string_view in_removed, std::string_view in_added) {
      return !in_added.empty() && (!in_removed.empty() || has_line_end(in_added));
    };
    if (!has_content_ || is_layout(removed.leading_space(), added.leading_space())) {
      removed.take_front(removed.leading_space().size());
      take_addition(added.take_front(added.leading_space().size()), true);
    }
    const bool ends_with_layout = is_layout(removed.trailing_space(), added.trailing_space());
    if (ends_with_layout) removed.text.remove_suffix(removed.trailing_space().size());
    add_cell(Op::kRemove, removed.text, removed.line, 0);
    take_addition(
        added.take_front(added.text.size() - (ends_with_layout ? added.trailing_space().size() : 0)), false);
    take_addition(added, true);
  }

  // The removal is the tail of a line, whole lines and the head of a line. In prose all of that comes before
  // the addition. In code or a list, the tail and the head each stand beside what replaces them.
  void take_over_rows(Passage removed, Passage added) {
    const Passage tail = starts_old_line(removed.text) ? removed.take_front(0) : removed.take_line();
    const bool has_head =
        !ends_old_line(removed.text) || is_blank(removed.text.substr(removed.text.rfind('\n') + 1));
    const Passage lines = has_head ? removed.take_whole_lines() : removed.take_front(removed.text.size());
    const bool head_is_wrapped = ends_with_wrap(lines.text.empty() ? tail.text : lines.text);

    if (!is_blank(tail.text)) add_cell(Op::kRemove, without_line_end(tail.text), tail.line, 0);
    const bool adds_to_tail =
        added.has_break() ? is_blank(tail.text) || !ends_with_wrap(tail.text) : is_blank(removed.text);
    if (has_content_ && adds_to_tail) take_words(added.take_line());
    if (has_content_) break_row();
    show_old_lines(lines);
    if (is_blank(removed.text)) return take_words(added);
    if (!head_is_wrapped) take_words(added.take_whole_lines());
    const Passage indentation = removed.take_front(removed.leading_space().size());
    if (cells_.empty() && is_continued_) add_cell(Op::kKeep, indentation.text, 0, 0);
    if (!is_blank(added.text) && !added.ignored) return take_within_row(removed, added);
    take_words(added);
    add_cell(Op::kRemove, removed.text, removed.line, 0);
  }

  // Each is a row, with all of its indentation. These rows come before the one that is being built.
  void show_old_lines(Passage lines) {
    while (!lines.text.empty()) {
      const Passage line = lines.take_line();
      const size_t begin = diff_.file.text.substr(0, old_position(line.text.data())).rfind('\n') + 1;
      const DiffCell cell{Op::kRemove,
                          without_line_end({&diff_.file.text[begin], line.text.data() + line.text.size()})};
      visit_({.mark = Mark::kRemoved, .file_line = line.line, .cells = {&cell, 1}});
    }
  }

  void take_signpost(const Edit& edit) {
    end_partial_row();
    if (edit.op != Op::kMovedAway) in_passage_ = edit.op != Op::kPassageEnd;
    if (edit.op != Op::kPassageEnd) visit_({.mark = Mark::kSignpost, .cells = {}, .signpost = &edit});
  }

  void take_same(const Edit& edit) {
    Passage rest{diff_.other.view(edit.in_other), edit.in_other.line};
    for (uint64_t file_line = edit.in_file.line; !rest.text.empty(); ++file_line) {
      add_line(Op::kKeep, rest.take_line(), file_line);
    }
  }

  void take_words(const Passage& added) { take_addition(added, added.ignored || is_blank(added.text)); }

  void take_addition(Passage added, bool is_layout) {
    for (bool is_first = true; !added.text.empty(); is_first = false) {
      const Passage line = added.take_line();
      const bool is_whole_line = cells_.empty() && !is_continued_ && line.has_break() && !added.ignored;
      const bool is_spacing = is_blank(line.text) && (!is_first || line.has_break());
      is_rewrapped_ |= diff_.spacing_counts && is_layout && !added.ignored && line.has_break();
      add_line((is_layout || is_spacing) && !is_whole_line ? Op::kKeep : Op::kAdd, line, 0);
    }
  }

  // Ends the row if the line has its line end.
  void add_line(Op op, const Passage& line, uint64_t file_line) {
    add_cell(op, without_line_end(line.text), file_line, line.line);
    if (line.text.ends_with('\n')) end_row();
  }

  void add_cell(Op op, std::string_view text, uint64_t file_line, uint64_t other_line) {
    cells_.push_back({op == Op::kKeep && in_passage_ ? Op::kMove : op, text});
    has_content_ |= cells_.back().is_change() || !is_blank(text);
    // Indentation may come from another line than the words after it.
    if (file_line != 0 && !is_numbered_by_text_) {
      is_numbered_by_text_ = !is_blank(text);
      if (is_numbered_by_text_ || row_.file_line == 0) row_.file_line = file_line;
    }
    if (row_.other_line == 0) row_.other_line = other_line;
  }

  Mark mark() const {
    if (std::ranges::none_of(cells_, &DiffCell::is_change)) {
      return is_rewrapped_ ? Mark::kRewrapped : in_passage_ ? Mark::kArrived : Mark::kSame;
    }
    const auto is_added = [](const DiffCell& cell) { return cell.op == Op::kAdd; };
    const auto is_new_text = [](const DiffCell& cell) { return cell.op == Op::kAdd && !is_blank(cell.text); };
    const auto is_old = [](const DiffCell& cell) {
      return cell.op == Op::kRemove || (cell.op != Op::kAdd && !is_blank(cell.text));
    };
    const bool is_whole = std::ranges::all_of(cells_, is_added) ||
                          (std::ranges::any_of(cells_, is_new_text) && std::ranges::none_of(cells_, is_old));
    return is_whole && !is_continued_ ? Mark::kAdded : Mark::kEdited;
  }

  // What is left of a broken line is no row if it is blank.
  void end_row() {
    row_.mark = mark();
    row_.cells = cells_;
    if (row_.mark == Mark::kAdded) row_.file_line = 0;
    if (has_content_ || !is_continued_ || is_rewrapped_) visit_(row_);
    row_ = {};
    cells_.clear();
    is_rewrapped_ = is_numbered_by_text_ = has_content_ = is_continued_ = false;
  }

  // In the middle of a line of OTHER.
  void break_row() {
    const bool has_begun_line = row_.other_line != 0 || is_continued_;
    end_row();
    is_continued_ = has_begun_line;
  }

  // Mere indentation before a signpost is no row.
  void end_partial_row() {
    if (is_rewrapped_ || has_content_) break_row();
  }

  const Diff& diff_;
  FunctionRef<void(const DiffRow&)> visit_;
  Array<DiffCell> cells_;
  DiffRow row_;
  bool is_rewrapped_ = false;
  bool is_numbered_by_text_ = false;
  bool has_content_ = false;   // a change, or more than white space
  bool is_continued_ = false;  // its line of OTHER began in an earlier row
  bool in_passage_ = false;
};

}  // namespace

void visit_diff_rows(const Diff& diff, Budget& budget, FunctionRef<void(const DiffRow&)> visit) {
  RowBuilder(diff, budget, visit).build();
}

}  // namespace dmgrep
