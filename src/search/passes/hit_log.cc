#include "search/passes/hit_log.h"

#include <algorithm>
#include <queue>

namespace dmgrep {
namespace {

constexpr uint64_t kHitsPerPage = 1024;

}  // namespace

void HitLog::Cursor::load(uint64_t first) {
  first_ = first;
  next_ = 0;
  page_.resize(std::min(kHitsPerPage, log_->size() - first));
  log_->file_.read_at(first * sizeof(LoggedHit),
                      {reinterpret_cast<char*>(page_.data()), page_.size() * sizeof(LoggedHit)});
}

void HitLog::Cursor::seek(const LoggedHit& target) {
  const bool is_in_page = !page_.empty() && (first_ == 0 || page_.front() < target) &&
                          (first_ + page_.size() == log_->size() || !(page_.back() < target));
  if (!is_in_page) {
    uint64_t low = 0;
    for (uint64_t high = log_->size(); low < high;) {
      const uint64_t middle = low + (high - low) / 2;
      if (log_->at(middle) < target) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    load(low == 0 ? 0 : low - 1);  // with the hit before, which proves later targets to be in this page
  }
  next_ = std::lower_bound(page_.begin(), page_.end(), target) - page_.begin();
}

HitLog HitLog::merge(std::span<const HitLog> logs) {
  std::vector<Cursor> cursors(logs.begin(), logs.end());
  const auto later = [](const Cursor* one, const Cursor* other) { return other->hit() < one->hit(); };
  std::priority_queue<Cursor*, std::vector<Cursor*>, decltype(later)> queue(later);
  for (Cursor& cursor : cursors) {
    if (!cursor.done()) queue.push(&cursor);
  }
  HitLog merged;
  while (!queue.empty()) {
    Cursor* earliest = queue.top();
    queue.pop();
    merged.append(earliest->hit());
    earliest->advance();
    if (!earliest->done()) queue.push(earliest);
  }
  merged.finish();
  return merged;
}

}  // namespace dmgrep
