#include "search/text/line_windows.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/unicode.h"

namespace dmgrep {
namespace {

constexpr uint64_t kMargin = 2 * kMaxUtf8Length;  // a cut character and a whole one
constexpr uint64_t kLeastAdvance = 64 * kKiB;

}  // namespace

bool LineWindows::EndsLater::operator()(const Hit& one, const Hit& other) const {
  return std::tie(one.end, one.start, one.pattern) > std::tie(other.end, other.start, other.pattern);
}

uint64_t LineWindows::least_size() const { return kLeastAdvance + 2 * (longest_match_ + kMargin); }
uint64_t LineWindows::next_start() const { return judged_to_ - kMargin; }

void LineWindows::begin_line(uint64_t offset) {
  line_ = judged_to_ = offset;
  matched_ = false;
  leftmost_.reset();
  last_ends_.clear();
  picked_ = {};
}

bool LineWindows::search(const Block& window, HitSink sink) {
  const uint64_t from = judged_to_;
  judged_to_ = window.last ? window.end() : window.end() - longest_match_ - kMargin;
  if (picks_ != Picks::kOfEachExpression && !matched_) {
    matched_ = !scanner_.find_lines(window, [](std::span<const Hit> hits) { return hits.empty(); });
    const Hit selection{from, from, PatternId{}};
    if (matched_ && !sink({&selection, 1})) return false;
  }
  if (picks_ == Picks::kNone) return true;

  const bool goes_on = scanner_.find_at_every_start(window, [&](std::span<const Hit> hits) {
    return std::ranges::all_of(hits, [&](const Hit& hit) {
      if (hit.start < from || hit.start >= judged_to_) return true;
      return picks_ == Picks::kOfEachExpression ? pick_for_its_expression(hit, sink)
                                                : pick_leftmost(hit, sink);
    });
  });
  if (!goes_on || !release_ending_by(judged_to_, sink)) return false;
  return !window.last || !leftmost_ || sink({&*leftmost_, 1});
}

bool LineWindows::pick_for_its_expression(const Hit& hit, HitSink sink) {
  uint64_t& last_end = last_ends_[hit.pattern];
  if (hit.start < last_end) return true;
  last_end = hit.end;
  picked_.push(hit);
  return release_ending_by(hit.start, sink);
}

bool LineWindows::release_ending_by(uint64_t offset, HitSink sink) {
  for (; !picked_.empty() && picked_.top().end <= offset; picked_.pop()) {
    if (!sink({&picked_.top(), 1})) return false;
  }
  return true;
}

bool LineWindows::pick_leftmost(const Hit& hit, HitSink sink) {
  if (leftmost_ && hit.start < leftmost_->end) {
    if (picks_ == Picks::kLongest && hit.start == leftmost_->start && hit.end > leftmost_->end)
      leftmost_ = hit;
    return true;
  }
  const std::optional<Hit> previous = std::exchange(leftmost_, hit);
  return !previous || sink({&*previous, 1});
}

}  // namespace dmgrep
