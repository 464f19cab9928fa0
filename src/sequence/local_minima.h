#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <tuple>

#include "base/array.h"
#include "match/matcher.h"

namespace dmgrep {

// Picks the hits among the stretches that are within the limit of edits. Each place has the least distance of
// the stretches that end there. A hit is the shortest such stretch at the last place of a local minimum:
//
//   distance   . 2 1 1 2 2 . 2 .      a dot is over the limit
//   hit              *       *
class LocalMinima {
 public:
  static constexpr size_t kUsualCount = 1024;

  explicit LocalMinima(Budget& budget) : stretches_(budget, kMemory), hits_(budget, kMemory) {}

  void clear() { stretches_.clear(); }
  // In any order, and any number of times. It is enough to add each place's best stretch, among others.
  void add(const Hit& stretch, uint32_t edits) {
    const Stretch added{stretch.start, stretch.end, stretch.pattern, static_cast<uint16_t>(edits), false};
    // In repetitive text every seed finds every place, and most of those need not be sorted.
    size_t& recent = recent_[(stretch.end + 37 * uint64_t{index_of(stretch.pattern)}) % recent_.size()];
    if (recent < stretches_.size() && is_same_place(stretches_[recent], added)) {
      stretches_[recent] = std::min(stretches_[recent], added);
    } else {
      recent = stretches_.size();
      stretches_.push_back(added);
    }
  }
  bool is_due() const { return stretches_.size() >= due_at_; }

  // Reports the hits that end before `place`. No stretch that is added later may end at or before it.
  bool settle(uint64_t place, HitSink sink) {
    if (stretches_.empty()) return true;
    keep_best_of_each_place();
    hits_.clear();
    size_t kept = 0;
    for (size_t index = 0; index < stretches_.size(); ++index) {
      const Stretch one = stretches_[index];
      if (one.end >= place) {
        stretches_[kept++] = one;
        continue;
      }
      Stretch* next = stretches_.data() + index + 1;
      const bool goes_on =
          next != stretches_.end() && next->pattern == one.pattern && next->end == one.end + 1;
      if (goes_on) next->rose = next->edits > one.edits || (next->edits == one.edits && one.rose);
      if (!one.rose && (!goes_on || next->edits > one.edits))
        hits_.push_back({one.start, one.end, one.pattern});
    }
    stretches_.resize(kept);
    due_at_ = std::max(kUsualCount, 2 * kept);
    std::ranges::sort(hits_, HitOrder());
    return hits_.empty() || sink(hits_);
  }

 private:
  static constexpr const char* kMemory = "comparing the hits that overlap one place";

  struct Stretch {
    uint64_t start;
    uint64_t end;
    PatternId pattern;
    uint16_t edits;
    bool rose;  // its level run began with a step up, however long ago

    // By motif and place, and then the best first.
    bool operator<(const Stretch& other) const {
      return std::tie(pattern, end, edits, other.start) <
             std::tie(other.pattern, other.end, other.edits, start);
    }
  };

  static bool is_same_place(const Stretch& one, const Stretch& other) {
    return one.pattern == other.pattern && one.end == other.end;
  }

  void keep_best_of_each_place() {
    std::sort(stretches_.begin(), stretches_.end());
    stretches_.resize(std::unique(stretches_.begin(), stretches_.end(), is_same_place) - stretches_.begin());
  }

  std::array<size_t, 512> recent_{};  // where a place's stretch may be, by hash
  Array<Stretch> stretches_;
  Array<Hit> hits_;
  size_t due_at_ = kUsualCount;
};

}  // namespace dmgrep
