#include "search/text/line_matches.h"

#include <algorithm>

#include "match/leftmost_picks.h"

namespace dmgrep {
namespace {

constexpr size_t kFreeMatches = 2048;  // a fixed buffer, outside the budget

}  // namespace

void LineMatches::clear() {
  settled_.clear();
  open_.clear();
  settled_end_ = first_open_ = 0;
}

void LineMatches::add(const Hit& hit) {
  if (hit.start == hit.end || hit.start < settled_end_) return;
  if (first_open_ < open_.size() && hit.start < open_.back().end) {
    const auto first = open_.begin() + static_cast<ptrdiff_t>(first_open_);
    const auto touched = first_to_end_after(first, open_.end(), hit.start);
    if (touched->start < hit.start || (touched->start == hit.start && touched->end == hit.end)) return;
    open_.erase(touched, open_.end());
  }
  if (open_.size() == open_.capacity()) make_room(hit.end);
  open_.push_back({hit.start, hit.end, hit.pattern});
}

void LineMatches::make_room(uint64_t latest_end) {
  for (; first_open_ < open_.size() && open_[first_open_].start + longest_hit_ < latest_end; ++first_open_) {
    settled_.push(open_[first_open_]);
    settled_end_ = open_[first_open_].end;
  }
  open_.erase(open_.begin(), open_.begin() + static_cast<ptrdiff_t>(std::exchange(first_open_, 0)));
  const size_t capacity = std::max(2 * open_.size(), kFreeMatches);
  if (capacity <= open_.capacity()) return;
  if (capacity > kFreeMatches)
    reservation_ = Reservation(budget_, capacity * sizeof(Match), "a line's matches");
  open_.reserve(capacity);
}

std::optional<LineMatches::Match> LineMatches::take_before(uint64_t offset) {
  if (!settled_.empty()) {
    const Match match = settled_.front();
    if (match.start >= offset) return std::nullopt;
    settled_.pop();
    return match;
  }
  if (first_open_ == open_.size() || open_[first_open_].start >= offset) return std::nullopt;
  return open_[first_open_++];
}

}  // namespace dmgrep
