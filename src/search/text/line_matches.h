#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/budget.h"
#include "io/spill_queue.h"
#include "match/matcher.h"

namespace dmgrep {

// Picks from all the hits those that grep -o prints: leftmost, longest and without overlaps.
//
// Hits come in the order of their ends. A new one therefore displaces all the picks that start where it does
// or later, provided that it does not overlap the pick before those. Picks too far back to be displaced move
// to a queue that can spill, so a line may have any number.
class LineMatches {
 public:
  struct Match {
    uint64_t start;
    uint64_t end;
    PatternId pattern;

    uint64_t size() const { return end - start; }
  };

  // No hit is longer than `longest_hit`; 0 says that hits never overlap.
  LineMatches(uint64_t longest_hit, Budget& budget) : longest_hit_(longest_hit), budget_(budget) {}

  void clear();
  void add(const Hit& hit);
  // Removes the first pick, if it starts before `offset`. All hits that could displace it must have come.
  std::optional<Match> take_before(uint64_t offset);
  void drop_before(uint64_t offset) {
    while (take_before(offset)) continue;
  }

 private:
  void make_room(uint64_t latest_end);

  uint64_t longest_hit_;
  Budget& budget_;
  ValueQueue<Match> settled_;
  uint64_t settled_end_ = 0;
  std::vector<Match> open_;  // the later picks, from first_open_ on
  size_t first_open_ = 0;
  Reservation reservation_;
};

}  // namespace dmgrep
