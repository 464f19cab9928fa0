#pragma once

#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "io/spill_file.h"
#include "match/matcher.h"

namespace dmgrep {

struct LoggedHit {
  uint32_t input = 0;  // the input's place in the list
  PatternId pattern{};
  uint64_t end = 0;
  uint64_t start = 0;

  bool operator<(const LoggedHit& other) const {
    return std::tie(input, end, start, pattern) <
           std::tie(other.input, other.end, other.start, other.pattern);
  }
};

// Sorted hits in a temporary file.
class HitLog {
 public:
  class Cursor {
   public:
    explicit Cursor(const HitLog& log) : log_(&log) { load(0); }

    bool done() const { return next_ == page_.size(); }
    const LoggedHit& hit() const { return page_[next_]; }
    void advance() {
      if (++next_ == page_.size()) load(first_ + page_.size());
    }
    // Goes to the first hit that is not before `target`. Quick when that is a little way ahead.
    void seek(const LoggedHit& target);

   private:
    void load(uint64_t first);

    const HitLog* log_;
    std::vector<LoggedHit> page_;
    uint64_t first_ = 0;  // the place of page_[0] in the log
    size_t next_ = 0;
  };

  static HitLog merge(std::span<const HitLog> logs);

  void append(const LoggedHit& hit) { file_.append_value(hit); }
  // Frees the write buffer.
  void finish() { file_.move_to_disk(); }
  uint64_t size() const { return file_.size() / sizeof(LoggedHit); }

 private:
  LoggedHit at(uint64_t place) const { return file_.value_at<LoggedHit>(place * sizeof(LoggedHit)); }

  SpillFile file_;
};

}  // namespace dmgrep
