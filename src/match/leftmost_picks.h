#pragma once

#include <algorithm>
#include <memory>

#include "base/array.h"
#include "match/matcher.h"

namespace dmgrep {

// Follows which of an engine's hits grep -o would print, so that the engine need not list all the keys that
// end at one place. With the keys a, aa, aaa and so on, those can be as many as the list has.
//
// Hits come in the order of their ends. One that starts inside a pick is of no use. Any other becomes a pick,
// and displaces those that it covers.
class LeftmostPicks {
 public:
  // An engine asks only after this many hits with one end, as it must first deliver them.
  static constexpr size_t kHitsBeforeAsking = 4;

  // Null unless they are wanted, and cost little of the budget.
  static std::unique_ptr<LeftmostPicks> make(Wanted wanted, uint64_t longest_key, Budget& budget) try {
    constexpr uint64_t kTakesOneIn = 8;
    const uint64_t capacity = 2 * longest_key + 256;
    if (wanted != Wanted::kLeftmost || capacity * sizeof(Pick) > budget.available() / kTakesOneIn)
      return nullptr;
    return std::make_unique<LeftmostPicks>(longest_key, capacity, budget);
  } catch (const BudgetExceeded&) {
    return nullptr;  // another thread was quicker
  }
  LeftmostPicks(uint64_t longest_key, size_t capacity, Budget& budget)
      : longest_key_(longest_key), picks_(budget, "a line's matches") {
    picks_.reserve(capacity);
  }

  void reset() { picks_.clear(); }

  // To be shown every hit that the engine reports.
  void take(std::span<const Hit> hits) {
    for (const Hit& hit : hits) {
      if (!picks_.empty() && hit.start < picks_.back().end) {
        const Pick* touched = first_to_end_after(hit.start);
        if (touched->start < hit.start) continue;
        picks_.resize(touched - picks_.begin());
      }
      if (picks_.size() == picks_.capacity()) {
        const Pick* kept = first_to_end_after(hit.end - std::min(hit.end, longest_key_));
        picks_.resize(std::copy(kept, std::as_const(picks_).end(), picks_.begin()) - picks_.begin());
      }
      picks_.push_back({hit.start, hit.end});
    }
  }

  // How long a later hit with the same end as the `latest` can be, and still be of use.
  uint64_t longest_useful(const Hit& latest) const {
    return latest.end - first_to_end_after(latest.start)->end;
  }

 private:
  struct Pick {
    uint64_t start;
    uint64_t end;
  };

  const Pick* first_to_end_after(uint64_t offset) const {
    return std::ranges::upper_bound(picks_, offset, {}, &Pick::end);
  }

  uint64_t longest_key_;
  Array<Pick> picks_;
};

// Calls `scan` with a sink that first shows the hits to the picks, if there are any.
template <class Scan>
bool scan_with_picks(LeftmostPicks* picks, HitSink sink, Scan scan) {
  if (picks == nullptr) return scan(sink);
  return scan([&](std::span<const Hit> hits) {
    picks->take(hits);
    return sink(hits);
  });
}

}  // namespace dmgrep
