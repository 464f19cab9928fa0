#pragma once

#include <array>

#include "match/matcher.h"

namespace dmgrep {

// Gathers hits into batches for a sink, and drops them once the sink has asked to stop.
class HitBuffer {
 public:
  explicit HitBuffer(HitSink sink) : sink_(sink) {}

  void add(uint64_t start, uint64_t end, PatternId pattern) {
    hits_[size_++] = {start, end, pattern};
    if (size_ == hits_.size()) flush();
  }

  // Returns whether the sink wants more.
  bool flush() {
    if (size_ != 0 && !stopped_) stopped_ = !sink_({hits_.data(), size_});
    size_ = 0;
    return !stopped_;
  }

 private:
  HitSink sink_;
  std::array<Hit, 256> hits_;
  size_t size_ = 0;
  bool stopped_ = false;
};

}  // namespace dmgrep
