#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "base/budget.h"

namespace dmgrep {

// Chooses between two ways of doing the same work, by timing them on the text at hand. The loser gets another
// lap after a rest that doubles each time it loses, or as soon as the leader slows down.
class Contest {
 public:
  // Long enough to time.
  static constexpr uint64_t kLapBytes = 32 * kKiB;

  // Which way, 0 or 1, should take the next bytes.
  size_t runner() const { return rest_left_ == 0 ? 1 - leader_ : leader_; }

  void record(size_t way, uint64_t bytes, double seconds) {
    Lap& lap = laps_[way];
    lap.bytes += bytes;
    lap.seconds += seconds;
    if (lap.bytes < kLapBytes) return;
    paces_[way] = lap.seconds / static_cast<double>(lap.bytes);
    lap = {};
    if (way == leader_) {
      const bool has_slowed = paces_[way] > kSlowdown * paces_[1 - way];
      rest_left_ = has_slowed || rest_left_ == 0 ? 0 : rest_left_ - 1;
      return;
    }
    const bool wins = paces_[way] < paces_[leader_];
    if (wins) leader_ = way;
    rest_left_ = rest_ = wins ? kShortestRest : std::min(2 * rest_, kLongestRest);
  }

 private:
  // In laps. These three are round choices.
  static constexpr unsigned kShortestRest = 4;
  static constexpr unsigned kLongestRest = 512;
  static constexpr double kSlowdown = 2;

  struct Lap {
    uint64_t bytes = 0;
    double seconds = 0;
  };

  std::array<Lap, 2> laps_;
  std::array<double, 2> paces_{};  // in seconds for each byte
  size_t leader_ = 0;
  unsigned rest_ = kShortestRest;
  unsigned rest_left_ = 1;
};

}  // namespace dmgrep
