#include "overlap/text/line_filter.h"

#include <algorithm>

namespace dmgrep {

LineFilter::Piece LineFilter::next(size_t limit) {
  if (given_ == judged_) judge_lines();
  const std::string_view bytes(held_.data() + given_, std::min(limit, judged_ - given_));
  given_ += bytes.size();
  return {bytes, is_ignoring_};
}

// Waits for one line, and adds those of its kind that have come with it.
void LineFilter::judge_lines() {
  constexpr size_t kStep = 16 * kKiB;
  size_t end = line_end(judged_);
  if (end == 0) {
    if (judged_ != 0)
      held_.resize(std::copy(held_.begin() + judged_, held_.end(), held_.begin()) - held_.begin());
    given_ = judged_ = 0;
    char buffer[kStep];
    for (size_t count = 1; end == 0 && count != 0; end = line_end(held_.size() - count)) {
      try {
        held_.append({buffer, count = source_.read(buffer)});
      } catch (const BudgetExceeded&) {
        refuse(buffer);
      }
    }
    if (end == 0) end = held_.size();
  }
  is_ignoring_ = end != judged_ && is_ignored(judged_, end);
  do {
    judged_ = end;
    end = line_end(judged_);
  } while (end != 0 && is_ignored(judged_, end) == is_ignoring_);
}

// Reads on to learn how long the line is. Of a larger budget, the texts and the index will take more too.
void LineFilter::refuse(std::span<char> buffer) {
  uint64_t length = held_.size() + buffer.size();
  while (const size_t count = source_.read(buffer)) {
    length += count;
    if (std::string_view(buffer.data(), count).find('\n') != std::string_view::npos) break;
  }
  throw BudgetExceeded(kWhat, 2 * budget_.limit() + 3 * length);
}

// Past the next LF, or 0 if none is held.
size_t LineFilter::line_end(size_t from) const {
  return std::string_view(held_.data(), held_.size()).find('\n', from) + 1;
}

}  // namespace dmgrep
