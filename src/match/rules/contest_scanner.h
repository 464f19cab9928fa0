#pragma once

#include <array>
#include <memory>

#include "match/contest.h"
#include "match/matcher.h"
#include "run/stopwatch.h"

namespace dmgrep {

// Gives the text to the faster of two scanners that find the same hits, none of which holds a line end. It
// changes between them only at the start of a line.
class ContestScanner : public Scanner {
 public:
  ContestScanner(std::unique_ptr<Scanner> first, std::unique_ptr<Scanner> second, char line_end)
      : scanners_{std::move(first), std::move(second)}, line_end_(line_end) {}

  void reset(uint64_t offset) override {
    running_ = contest_.runner();
    scanners_[running_]->reset(origin_ = offset);
  }

  bool scan(const Block& block, HitSink sink) override {
    for (uint64_t from = block.offset;;) {
      const uint64_t least = std::min(from + Contest::kLapBytes, block.end());
      const uint64_t line = next_line_start(block, least - (least != from ? 1 : 0), line_end_);
      Block lap = block.slice(from, std::min(line, block.end()));
      lap.history = std::min<uint64_t>(lap.history, from - origin_);
      const Stopwatch clock;
      if (!scanners_[running_]->scan(lap, sink)) return false;
      contest_.record(running_, lap.size, clock.seconds());
      if (line != kNowhere && contest_.runner() != running_) reset(line);
      from = lap.end();
      if (from == block.end()) return true;
    }
  }

 private:
  std::array<std::unique_ptr<Scanner>, 2> scanners_;
  char line_end_;
  Contest contest_;
  size_t running_ = 0;
  uint64_t origin_ = 0;
};

}  // namespace dmgrep
