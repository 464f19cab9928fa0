#include "report/diff.h"

#include <algorithm>
#include <string>

#include "base/bytes.h"
#include "base/unicode.h"
#include "report/characters.h"
#include "report/diff_layout.h"
#include "report/diff_rows.h"

namespace dmgrep {
namespace {

using Op = Edit::Op;
using Mark = DiffRow::Mark;

// These limits are a matter of taste.
constexpr uint64_t kDefaultContext = 2;
constexpr uint64_t kMostEmptyRows = 2;  // more in a row that are added or removed are only counted
// Unchanged text past kLongText bytes shows only its two ends, as does a passage where it used to be.
constexpr size_t kLongText = 240;
constexpr size_t kShownOfLongText = 80;
constexpr size_t kShownOfPassage = 24;

// "line 3" or "lines 3-5", white space at the ends aside.
std::string lines_of(const Version& version, const EditPlace& place) {
  const std::string_view whole = version.view(place);
  const std::string_view text = without_outer_space(whole);
  const uint64_t first = place.line + count_byte({whole.data(), text.data()}, '\n');
  const uint64_t last = first + count_byte(text, '\n');
  return first == last ? "line " + std::to_string(first)
                       : "lines " + std::to_string(first) + '-' + std::to_string(last);
}

// Both cut at a space if there is one, and else between characters.
std::string_view head_of(std::string_view text, size_t size) {
  text = text.substr(0, size);
  text.remove_suffix(unfinished_character_length(text));
  return text.substr(0, text.find_last_of(kWhiteSpace));
}

std::string_view tail_of(std::string_view text, size_t size) {
  text.remove_prefix(text.size() - size);
  while (!text.empty() && is_utf8_continuation(text[0])) text.remove_prefix(1);
  return text.substr(text.find_first_of(kWhiteSpace) + 1);
}

size_t line_number_width(const Version& version) {
  return std::to_string(1 + count_byte(version.text, '\n')).size();
}

bool is_empty(const DiffRow& row) {
  return std::ranges::all_of(row.cells, &std::string_view::empty, &DiffCell::text);
}

// The bytes at the two ends of a word that its replacement has too.
struct SharedEnds {
  size_t head = 0;
  size_t tail = 0;
};

// None, unless the words are so alike that the edit is easy to miss.
SharedEnds shared_ends(std::string_view one, std::string_view other) {
  constexpr size_t kLeastShared = 4;
  const size_t longer = std::max(one.size(), other.size());
  if (std::min(one.find_first_of(kWhiteSpace), other.find_first_of(kWhiteSpace)) < longer ||
      !is_valid_utf8(one) || !is_valid_utf8(other)) {
    return {};
  }
  size_t head = std::ranges::mismatch(one, other).in1 - one.begin();
  head -= unfinished_character_length(one.substr(0, head));
  one.remove_prefix(head);
  other.remove_prefix(head);
  size_t tail = std::mismatch(one.rbegin(), one.rend(), other.rbegin(), other.rend()).first - one.rbegin();
  while (tail != 0 && is_utf8_continuation(one[one.size() - tail])) --tail;
  return head + tail >= kLeastShared && 3 * (head + tail) >= 2 * longer ? SharedEnds{head, tail}
                                                                        : SharedEnds{};
}

// The addition that follows a removal, or the removal before an addition.
std::string_view counterpart(const DiffRow& row, const DiffCell& cell) {
  const size_t at = &cell - row.cells.data() + (cell.op == Op::kAdd ? -1 : 1);
  return at < row.cells.size() && row.cells[at].is_change() && row.cells[at].op != cell.op
             ? row.cells[at].text
             : "";
}

bool is_whole(const DiffRow& row) { return row.mark == Mark::kAdded || row.mark == Mark::kRemoved; }

class DiffWriter {
 public:
  DiffWriter(Output& output, const Diff& diff, const ReportOptions& options, Budget& budget)
      : output_(output), diff_(diff), options_(options), budget_(budget) {}

  void write() {
    write_name("--- ", diff_.file);
    write_name("+++ ", diff_.other);
    const Array<bool> shown = choose_rows();
    size_t index = 0;
    bool has_written = false;
    visit_diff_rows(diff_, budget_, [&](const DiffRow& row) {
      if (row.mark != empty_rows_.first.mark || !is_empty(row)) write_empty_rows();
      if (shown[index] && has_written && !shown[index - 1]) output_.write("--\n");
      if (is_empty(row) && is_whole(row)) {
        if (empty_rows_.count++ == 0) empty_rows_.first = {row.mark, row.file_line, row.other_line, {}};
      } else if (shown[index]) {
        write_row(row);
      }
      has_written |= shown[index++];
    });
    write_empty_rows();
    note_final_newline();
  }

 private:
  void write_name(std::string_view lead, const Version& version) {
    output_.write(lead);
    output_.write(options_.colors.file_name.on);
    write_excerpt(output_, version.name);
    output_.write(options_.colors.file_name.off);
    output_.put('\n');
  }

  // The middle of a long passage that has merely moved is left out like any other unchanged text.
  Array<bool> choose_rows() const {
    const uint64_t rows_before = options_.before_context.value_or(kDefaultContext);
    const uint64_t rows_after = options_.after_context.value_or(kDefaultContext);
    Array<bool> shown(budget_, "--diff");
    size_t due_until = 0;
    size_t settled = 0;  // no earlier row needs to be looked at again
    Mark previous = Mark::kSame;
    visit_diff_rows(diff_, budget_, [&](const DiffRow& row) {
      const size_t index = shown.size();
      const bool is_change =
          row.mark == Mark::kSame ? previous == Mark::kArrived : row.mark != Mark::kArrived;
      if (is_change) {
        std::fill(shown.begin() + std::max(settled, index - std::min<size_t>(index, rows_before)),
                  shown.end(), true);
        settled = index;
        due_until = index + std::min<size_t>(rows_after, UINT32_MAX) + (row.mark == Mark::kSame ? 0 : 1);
      }
      shown.push_back(index < due_until);
      previous = row.mark;
    });
    return shown;
  }

  void write_number(uint64_t line) {
    const std::string number = line == 0 ? "" : std::to_string(line);
    output_.write(std::string(width_ - number.size(), ' '));
    if (line != 0) colors_.line_number.write(output_, number);
  }

  void write_numbers(const DiffRow& row) {
    write_number(row.file_line);
    output_.put(' ');
    write_number(row.other_line);
  }

  void write_empty_rows() {
    auto [row, count] = std::exchange(empty_rows_, {});
    if (count > kMostEmptyRows) {
      write_numbers(row);
      output_.put(' ');
      colors_.signpost.write(output_, "@ " + std::to_string(count) + " blank lines " +
                                          (row.mark == Mark::kAdded ? "added" : "removed"));
      return output_.put('\n');
    }
    for (; count != 0; --count, ++(row.mark == Mark::kAdded ? row.other_line : row.file_line)) write_row(row);
  }

  const Color& color_of(Mark mark) const {
    if (mark == Mark::kSignpost) return colors_.signpost;
    if (mark == Mark::kArrived) return colors_.moved;
    if (mark == Mark::kAdded) return colors_.added;
    return mark == Mark::kRemoved ? colors_.removed : plain_;
  }

  void write_row(const DiffRow& row) {
    write_numbers(row);
    if (row.mark == Mark::kSame && is_empty(row)) return output_.put('\n');
    output_.put(' ');
    const Color& color = color_of(row.mark);
    output_.write(color.on);
    output_.put(static_cast<char>(row.mark));
    if (row.signpost != nullptr) write_signpost(*row.signpost);
    if (!is_empty(row)) output_.put(' ');
    bool at_start = true;
    for (const DiffCell& cell : row.cells) {
      if (!cell.is_change()) {
        write_unchanged(cell, cell.op == Op::kMove && color.is_plain() ? colors_.moved : plain_);
      } else if (is_whole(row)) {
        write_text(cell.text);
      } else {
        write_change(cell, counterpart(row, cell), at_start);
      }
      at_start &= !cell.is_change() && is_blank(cell.text);
    }
    output_.write(color.off);
    output_.put('\n');
  }

  void write_signpost(const Edit& edit) {
    const std::string from = lines_of(diff_.file, edit.in_file);
    const std::string to = lines_of(diff_.other, edit.in_other);
    if (edit.op == Op::kCopiedHere) return output_.write(" copied from " + from + ':');
    // A passage keeps its numbers when it moves within a line, or changes places with as many lines.
    if (edit.op == Op::kMovedHere)
      return output_.write((from == to ? " moved here within " : " moved from ") + from + ':');
    output_.write(from == to ? " moved away within " + to + ": " : " " + from + " moved to " + to + ": ");
    output_.write(colors_.signpost.off + colors_.moved.on);
    const std::string_view text = without_outer_space(diff_.file.view(edit.in_file));
    const bool is_one_line = text.find('\n') == std::string_view::npos;
    write_shortened(text, options_.full_lines && is_one_line ? SIZE_MAX : kShownOfPassage);
  }

  void write_unchanged(const DiffCell& cell, const Color& color) {
    if (cell.text.empty()) return;
    output_.write(color.on);
    write_shortened(cell.text,
                    cell.text.size() > kLongText && !options_.full_lines ? kShownOfLongText : SIZE_MAX);
    output_.write(color.off);
  }

  void write_change(DiffCell cell, std::string_view opposite, bool at_start) {
    if (cell.text.empty()) return;
    if (at_start && !is_blank(cell.text)) {
      const size_t indent = cell.text.find_first_not_of(" \t");
      output_.write(cell.text.substr(0, indent));
      cell.text.remove_prefix(indent);
    }
    const Color& color = cell.op == Op::kAdd ? colors_.added : colors_.removed;
    output_.write(color.on);
    output_.write(cell.op == Op::kAdd ? "{+" : "[-");
    write_underlined(cell.text, color.is_plain() ? SharedEnds{} : shared_ends(cell.text, opposite));
    output_.write(cell.op == Op::kAdd ? "+}" : "-]");
    output_.write(color.off);
  }

  void write_underlined(std::string_view text, SharedEnds plain) {
    const size_t shared = plain.head + plain.tail;
    if (shared == 0 || shared == text.size()) return write_text(text);
    write_text(text.substr(0, plain.head));
    output_.write("\33[4m");
    write_text(text.substr(plain.head, text.size() - shared));
    output_.write("\33[24m");
    write_text(text.substr(text.size() - plain.tail));
  }

  void write_shortened(std::string_view text, size_t each_end) {
    if (text.size() / 2 <= each_end) return write_text(text);
    write_text(head_of(text, each_end));
    output_.write(" ... ");
    write_text(tail_of(text, each_end));
  }

  // Tabs stay, and a line end with the indentation after it shows as one space.
  void write_text(std::string_view text) {
    for (size_t at = 0; (at = text.find_first_of("\t\n")) != std::string_view::npos;) {
      write_excerpt(output_, text.substr(0, at + (text[at] == '\n' ? 1 : 0)));
      if (text[at] == '\t') output_.put('\t');
      text.remove_prefix(text[at] == '\t' ? at + 1
                                          : std::min(text.find_first_not_of(kWhiteSpace, at), text.size()));
    }
    write_excerpt(output_, text);
  }

  void note_final_newline() {
    const auto lacks_newline = [](const Version& version) {
      return !version.text.empty() && !version.text.ends_with('\n');
    };
    if (lacks_newline(diff_.file) == lacks_newline(diff_.other)) return;
    write_name("\\ no newline at the end of ", lacks_newline(diff_.file) ? diff_.file : diff_.other);
  }

  Output& output_;
  const Diff& diff_;
  const ReportOptions& options_;
  Budget& budget_;
  size_t width_ = std::max(line_number_width(diff_.file), line_number_width(diff_.other));
  Color plain_;
  const Colors::OfDiff& colors_ = options_.colors.diff;
  struct {
    DiffRow first;
    uint64_t count = 0;
  } empty_rows_;
};

}  // namespace

void write_diff_text(Output& output, const Diff& diff, const ReportOptions& options, Budget& budget) {
  DiffWriter(output, diff, options, budget).write();
}

}  // namespace dmgrep
