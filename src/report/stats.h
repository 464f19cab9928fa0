#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

namespace dmgrep {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  // Returns the seconds so far, and starts again.
  double lap() {
    const double elapsed = seconds();
    start_ = Clock::now();
    return elapsed;
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

// The `key: value` lines of --stats.
class Stats {
 public:
  void add(std::string_view key, std::string_view value);
  void add(std::string_view key, uint64_t value);
  void add_seconds(std::string_view key, double seconds);
  // Prints the lines on stderr, and after them `simd` and `peak-rss-bytes`.
  void print();

 private:
  std::string lines_;
};

}  // namespace dmgrep
