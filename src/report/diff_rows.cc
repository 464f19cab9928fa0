#include "report/diff_rows.h"

#include <algorithm>

#include "base/bytes.h"

namespace dmgrep {
namespace {

using Op = Edit::Op;
using Mark = DiffRow::Mark;

// A removal of more lines than this keeps its own layout, and is not run together on one row.
constexpr uint64_t kMaxJoinedBreaks = 2;

struct Passage {
  std::string_view text;
  uint64_t line = 0;
  bool ignored = false;

  bool has_break() const { return text.find('\n') != std::string_view::npos; }
  Passage take_front(size_t size) {
    const Passage front{text.substr(0, size), line, ignored};
    text.remove_prefix(size);
    line += count_byte(front.text, '\n');
    return front;
  }
};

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

  // Where words replace words, the white space around them is a matter of layout.
  void take_change(Passage removed, Passage added) {
    if (removed.ignored) removed = {};
    const bool is_whole_lines = cells_.empty() && removed.text.ends_with('\n') && added.text.ends_with('\n');
    if (is_blank(removed.text) || is_blank(added.text) || added.ignored || is_whole_lines) {
      const bool rewraps =
          (is_blank(removed.text) && removed.has_break()) || (is_blank(added.text) && added.has_break());
      take_removal(removed, rewraps && is_blank(removed.text));
      take_addition(added, added.ignored || (rewraps && is_blank(added.text)));
      return;
    }
    const size_t words_begin = removed.text.find_first_not_of(kWhiteSpace);
    const bool shows_space = removed.text.substr(0, words_begin) == " " && !is_blank(added.text.substr(0, 1));
    take_removal(removed.take_front(shows_space ? 0 : words_begin), true);
    take_addition(added.take_front(added.text.find_first_not_of(kWhiteSpace)), true);
    const size_t words_end = removed.text.find_last_not_of(kWhiteSpace) + 1;
    take_removal(removed.take_front(words_end + (removed.text.substr(words_end) == " " ? 1 : 0)), false);
    take_addition(added.take_front(added.text.find_last_not_of(kWhiteSpace) + 1), false);
    take_addition(added, true);
  }

  void take_signpost(const Edit& edit) {
    end_partial_row();
    if (edit.op != Op::kMovedAway) in_passage_ = edit.op != Op::kPassageEnd;
    if (edit.op != Op::kPassageEnd) visit_({.mark = Mark::kSignpost, .cells = {}, .signpost = &edit});
  }

  void take_same(const Edit& edit) {
    split_lines(diff_.other.view(edit.in_other), [&](std::string_view line, uint64_t index) {
      add_cell(Op::kKeep, line, edit.in_file.line + index, edit.in_other.line + index);
    });
  }

  void take_addition(const Passage& added, bool is_layout) {
    split_lines(added.text, [&](std::string_view line, uint64_t index) {
      const bool is_whole_line = cells_.empty() && line.ends_with('\n') && !added.ignored;
      const bool is_indentation = index != 0 && is_blank(line);
      is_rewrapped_ |= is_layout && !added.ignored && line.ends_with('\n');
      add_cell((is_layout || is_indentation) && !is_whole_line ? Op::kKeep : Op::kAdd, line, 0,
               added.line + index);
    });
  }

  void take_removal(const Passage& removed, bool is_layout) {
    if (removed.text.empty()) return;
    const bool is_whole_lines = cells_.empty() && removed.text.ends_with('\n');
    if (!is_whole_lines && is_layout) {
      is_rewrapped_ |= removed.has_break();
    } else if (count_byte(removed.text, '\n') <= (cells_.empty() ? 0 : kMaxJoinedBreaks)) {
      add_cell(Op::kRemove, removed.text, removed.line, 0);
    } else {
      split_lines(removed.text, [&](std::string_view line, uint64_t index) {
        add_cell(Op::kRemove, line, removed.line + index, 0);
      });
      if (!cells_.empty() && !is_blank(cells_.back().text)) end_row();
    }
  }

  // Ends a row after each line that has its line end.
  void split_lines(std::string_view text, FunctionRef<void(std::string_view, uint64_t)> take) {
    for (uint64_t index = 0; !text.empty(); ++index) {
      const std::string_view line = text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1);
      text.remove_prefix(line.size());
      take(line, index);
      if (!line.ends_with('\n')) break;
      std::string_view& last = cells_.back().text;
      last.remove_suffix(last.ends_with("\r\n") ? 2 : 1);
      end_row();
    }
  }

  void add_cell(Op op, std::string_view text, uint64_t file_line, uint64_t other_line) {
    cells_.push_back({op == Op::kKeep && in_passage_ ? Op::kMove : op, text});
    // Indentation may come from another line than the words after it.
    if (file_line != 0 && !is_numbered_by_text_) {
      is_numbered_by_text_ = !is_blank(text);
      if (is_numbered_by_text_ || row_.file_line == 0) row_.file_line = file_line;
    }
    if (row_.other_line == 0) row_.other_line = other_line;
  }

  Mark mark() const {
    const auto has = [this](Op op) { return std::ranges::count(cells_, op, &DiffCell::op) != 0; };
    const auto has_text = [this](Op op) {
      return std::ranges::any_of(
          cells_, [op](const DiffCell& cell) { return cell.op == op && !is_blank(cell.text); });
    };
    const Op same = in_passage_ ? Op::kMove : Op::kKeep;
    const bool removes = has(Op::kRemove);
    const bool adds = has(Op::kAdd);
    if (!removes && !adds)
      return is_rewrapped_ ? Mark::kRewrapped : in_passage_ ? Mark::kArrived : Mark::kSame;
    const bool is_whole =
        !has(same) || (!has_text(same) && has_text(adds ? Op::kAdd : Op::kRemove));
    if (removes == adds || !is_whole) return Mark::kEdited;
    return adds ? Mark::kAdded : Mark::kRemoved;
  }

  void end_row() {
    row_.mark = mark();
    row_.cells = cells_;
    if (row_.mark == Mark::kAdded) row_.file_line = 0;
    if (row_.mark == Mark::kRemoved) row_.other_line = 0;
    visit_(row_);
    row_ = {};
    cells_.clear();
    is_rewrapped_ = is_numbered_by_text_ = false;
  }

  // Mere indentation before a signpost is no row.
  void end_partial_row() {
    const auto is_padding = [](const DiffCell& cell) { return !cell.is_change() && is_blank(cell.text); };
    if (is_rewrapped_ || !std::ranges::all_of(cells_, is_padding)) end_row();
  }

  const Diff& diff_;
  FunctionRef<void(const DiffRow&)> visit_;
  Array<DiffCell> cells_;
  DiffRow row_;
  bool is_rewrapped_ = false;
  bool is_numbered_by_text_ = false;
  bool in_passage_ = false;
};

}  // namespace

void visit_diff_rows(const Diff& diff, Budget& budget, FunctionRef<void(const DiffRow&)> visit) {
  RowBuilder(diff, budget, visit).build();
}

}  // namespace dmgrep
