#pragma once

#include "io/output.h"
#include "io/value_reader.h"
#include "search/pattern_counts.h"

namespace dmgrep {

// For --best: the hits of one record that have the fewest differences so far, which wait for its end.
struct BestHits {
  uint64_t record_start = 0;
  uint64_t differences = UINT64_MAX;
  uint64_t count = 0;
  HeldOutput rows;
  SpillFile patterns;

  void clear() {
    differences = UINT64_MAX;
    count = 0;
    rows.clear();
    patterns.clear();
  }

  // Returns how many hits there were. `counter` may be null.
  uint64_t release(Output& output, PatternCounts::Counter* counter) {
    const uint64_t released = count;
    rows.move_to(output);
    for (ValueReader<PatternId> held(patterns); const PatternId* pattern = held.peek(); held.skip())
      counter->add(*pattern);
    clear();
    return released;
  }
};

}  // namespace dmgrep
