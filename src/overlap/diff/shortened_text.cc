#include "overlap/diff/shortened_text.h"

#include <algorithm>

#include "overlap/diff/tokens.h"

namespace dmgrep {
namespace {

Range take_line(std::string_view text, Range& rest) {
  const size_t length = text.substr(rest.begin, rest.size()).find('\n');
  const uint64_t end = length == std::string_view::npos ? rest.end : rest.begin + length + 1;
  return {std::exchange(rest.begin, end), end};
}

class LineRestorer {
 public:
  LineRestorer(const ShortenedText& file, const ShortenedText& other, Budget& budget)
      : file_(file), other_(other), edits_(budget, kDiffMemory) {}

  Array<Edit> restore(std::span<const Edit> edits) && {
    for (const Edit& edit : edits) edit.is_signpost() ? add_signpost(edit) : add_step(edit);
    put_back(Edit::Op::kRemove, file_.left_out_before(file_.text().size()), {});
    put_back(Edit::Op::kAdd, {}, other_.left_out_before(other_.text().size()));
    return std::move(edits_);
  }

 private:
  void add_signpost(Edit edit) {
    edit.in_file = {file_.in_whole(edit.in_file)};
    edit.in_other = {other_.in_whole(edit.in_other)};
    edits_.push_back(edit);
  }

  // Holes lie only at the starts of lines, and the two sides of a step have their line ends in step.
  void add_step(Edit step) {
    Range file_rest = step.in_file;
    Range other_rest = step.in_other;
    for (bool is_first = true; !file_rest.empty() || !other_rest.empty(); is_first = false) {
      const Range in_file = take_line(file_.text(), file_rest);
      const Range in_other = take_line(other_.text(), other_rest);
      const Range file_hole = in_file.empty() ? Range{} : file_.left_out_before(in_file.begin);
      const Range other_hole = in_other.empty() ? Range{} : other_.left_out_before(in_other.begin);
      if (step.op != Edit::Op::kCopy) put_back(Edit::Op::kRemove, file_hole, {});
      put_back(Edit::Op::kAdd, {}, other_hole);
      if (is_first || !file_hole.empty() || !other_hole.empty()) {
        step.in_file = {file_.in_whole(in_file)};
        step.in_other = {other_.in_whole(in_other)};
        edits_.push_back(step);
      } else {
        edits_.back().in_file.end += in_file.size();
        edits_.back().in_other.end += in_other.size();
      }
    }
  }

  void put_back(Edit::Op op, Range in_file, Range in_other) {
    if (in_file.empty() && in_other.empty()) return;
    edits_.push_back(
        {.op = op, .ignored = true, .is_left_out = true, .in_file = {in_file}, .in_other = {in_other}});
  }

  const ShortenedText& file_;
  const ShortenedText& other_;
  Array<Edit> edits_;
};

}  // namespace

ShortenedText::ShortenedText(std::string_view whole, const IgnoredLines& ignored, Budget& budget)
    : text_(budget, kDiffMemory), holes_(budget, kDiffMemory, 1) {
  text_.reserve(whole.size());
  for (Range rest{0, whole.size()}; !rest.empty();) {
    const Range place = take_line(whole, rest);
    const std::string_view line = whole.substr(place.begin, place.size());
    if (!ignored.matches(line)) {
      text_.append(line);
    } else if (holes_.back().position == text_.size()) {
      holes_.back().lines.end = place.end;
    } else {
      holes_.push_back({text_.size(), place});
    }
  }
}

Range ShortenedText::left_out_before(uint64_t position) const {
  const Hole& hole = std::ranges::upper_bound(holes_, position, {}, &Hole::position)[-1];
  const uint64_t end = hole.lines.end + (position - hole.position);
  return {hole.position == position ? hole.lines.begin : end, end};
}

Range ShortenedText::in_whole(Range range) const {
  const uint64_t end = left_out_before(range.end).begin;
  return {range.empty() ? end : left_out_before(range.begin).end, end};
}

Array<Edit> restore_lines(std::span<const Edit> edits, const ShortenedText& file, const ShortenedText& other,
                          Budget& budget) {
  return LineRestorer(file, other, budget).restore(edits);
}

}  // namespace dmgrep
