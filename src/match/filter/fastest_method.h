#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstddef>
#include <limits>

#include "run/stopwatch.h"

namespace dmgrep {

// Chooses by the clock between methods that give the same result, since which is fastest depends on the text
// and the processor. Each has a few turns, and the winner then runs untimed until the next contest.
class FastestMethod {
 public:
  static constexpr size_t kMostMethods = 4;

  explicit FastestMethod(size_t method_count) : method_count_(method_count) {
    assert(method_count != 0 && method_count <= kMostMethods);
    least_.fill(kUntried);
  }

  // Has `use(method)` deal with `bytes` of text.
  template <class Use>
  void run(size_t bytes, Use use) {
    if (until_contest_ > 0 || method_count_ == 1) {
      until_contest_ -= static_cast<double>(bytes);
      return use(winner_);
    }
    const Stopwatch stopwatch;
    use(turn_ % method_count_);
    seconds_ += stopwatch.seconds();
    if ((bytes_ += bytes) >= kTurnBytes) end_turn();
  }

 private:
  static constexpr double kUntried = std::numeric_limits<double>::infinity();
  static constexpr size_t kTurnBytes = 4096;
  // A method's best turn counts, as its first finds its tables out of the cache, and any may be interrupted.
  static constexpr size_t kTurnsEach = 3;
  // The winner runs this many times as long as the contest took.
  static constexpr double kReign = 48;

  void end_turn() {
    double& least = least_[turn_ % method_count_];
    least = std::min(least, seconds_ / static_cast<double>(bytes_));
    const auto turn_bytes = static_cast<double>(bytes_);
    seconds_ = 0;
    bytes_ = 0;
    if (++turn_ != kTurnsEach * method_count_) return;
    winner_ = std::ranges::min_element(least_) - least_.begin();
    constexpr double kMostRatio = 16;  // also covers a clock too coarse to see a turn
    for (size_t method = 0; method < method_count_; ++method) {
      until_contest_ +=
          kReign * kTurnsEach * turn_bytes * std::min(kMostRatio, least_[method] / least_[winner_]);
    }
    least_.fill(kUntried);
    turn_ = 0;
  }

  size_t method_count_;
  size_t winner_ = 0;
  double until_contest_ = 0;  // in bytes
  size_t turn_ = 0;
  size_t bytes_ = 0;  // of this turn
  double seconds_ = 0;
  std::array<double, kMostMethods> least_{};  // seconds a byte
};

}  // namespace dmgrep
