#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>

#include "base/budget.h"

namespace dmgrep {

// Chooses between a few ways of doing the same work, by timing them on the text at hand. A loser gets another
// lap after a rest that doubles each time it loses, or as soon as the leader slows down.
class Contest {
 public:
  // Long enough to time.
  static constexpr uint64_t kLapBytes = 32 * kKiB;
  static constexpr size_t kMostWays = 3;

  explicit Contest(size_t way_count = 2) : way_count_(way_count) { assert(way_count <= kMostWays); }

  size_t leader() const { return leader_; }
  // Which way, from 0, should take the next bytes.
  size_t runner() const {
    for (size_t way = 0; way < way_count_; ++way) {
      if (way != leader_ && ways_[way].rest_left == 0) return way;
    }
    return leader_;
  }

  void record(size_t way, uint64_t bytes, double seconds) {
    Way& ran = ways_[way];
    ran.lap_bytes += bytes;
    ran.lap_seconds += seconds;
    if (ran.lap_bytes < kLapBytes) return;
    ran.pace = std::exchange(ran.lap_seconds, 0) / static_cast<double>(std::exchange(ran.lap_bytes, 0));
    if (way == leader_) {
      for (Way& other : ways_)
        other.rest_left = ran.pace > kSlowdown * other.pace || other.rest_left == 0 ? 0 : other.rest_left - 1;
    } else if (ran.pace < ways_[leader_].pace) {
      Way& beaten = ways_[std::exchange(leader_, way)];
      beaten.rest_left = beaten.rest = kShortestRest;
    } else {
      ran.rest_left = ran.rest = std::min(2 * ran.rest, kLongestRest);
    }
  }

 private:
  // In laps. These three are round choices.
  static constexpr unsigned kShortestRest = 4;
  static constexpr unsigned kLongestRest = 512;
  static constexpr double kSlowdown = 2;

  struct Way {
    uint64_t lap_bytes = 0;
    double lap_seconds = 0;
    double pace = 0;  // of its last lap, in seconds for each byte
    unsigned rest = kShortestRest;
    unsigned rest_left = 1;
  };

  size_t way_count_;
  std::array<Way, kMostWays> ways_;
  size_t leader_ = 0;
};

}  // namespace dmgrep
