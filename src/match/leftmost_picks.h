#pragma once

#include <algorithm>
#include <memory>

#include "base/array.h"
#include "match/hit_buffer.h"

namespace dmgrep {

// The first of some sorted spans that ends after `offset`, as the last one must. It is mostly near the back.
template <class Iterator>
Iterator first_to_end_after(Iterator first, Iterator last, uint64_t offset) {
  constexpr int kTriedInTurn = 6;
  for (int tried = 0; tried < kTriedInTurn; ++tried) {
    if (--last == first || last[-1].end <= offset) return last;
  }
  return std::partition_point(first, last, [offset](const auto& span) { return span.end <= offset; });
}

// Follows which of an engine's hits grep -o would print, so that the engine need not list all the keys that
// end at one place. With the keys a, aa, aaa and so on, those can be as many as the list has.
//
// Hits come in the order of their ends. One that starts inside a pick is of no use. Any other becomes a pick,
// and displaces those that it covers. Only picks are sent on, though some may be displaced afterwards.
class LeftmostPicks {
 public:
  // An engine searches for the next useful key only after this many hits with one end.
  static constexpr size_t kHitsBeforeAsking = 4;

  // Null unless they are wanted, and cost little of the budget.
  static std::unique_ptr<LeftmostPicks> make(Wanted wanted, uint64_t longest_key, Budget& budget) try {
    constexpr uint64_t kTakesOneIn = 8;
    const uint64_t capacity = 2 * longest_key + 256;
    if (wanted != Wanted::kLeftmost || capacity * sizeof(Hit) > budget.available() / kTakesOneIn)
      return nullptr;
    return std::make_unique<LeftmostPicks>(longest_key, capacity, budget);
  } catch (const BudgetExceeded&) {
    return nullptr;  // another thread was quicker
  }
  LeftmostPicks(uint64_t longest_key, size_t capacity, Budget& budget)
      : longest_key_(longest_key), picks_(budget, "a line's matches", capacity) {}

  void reset() { end_ = unsent_ = picks_.begin(); }

  // Returns whether the hit is a pick. If so, no shorter one with the same end can be.
  bool offer(const Hit& hit, HitBuffer& out) {
    if (end_ != picks_.begin() && hit.start < end_[-1].end) {
      Hit* touched = first_to_end_after(picks_.begin(), end_, hit.start);
      if (touched->start < hit.start) return false;
      end_ = touched;
      unsent_ = std::min(unsent_, end_);
    } else if (end_ == picks_.end()) {
      make_room(hit.end, out);
    }
    *end_++ = hit;
    return true;
  }

  // To be called before a scan returns.
  void send(HitBuffer& out) {
    for (; unsent_ != end_; ++unsent_) out.add(*unsent_);
  }

  // How long a later hit with the same end as the `latest` can be, and still be of use.
  uint64_t longest_useful(const Hit& latest) {
    return latest.end - first_to_end_after(picks_.begin(), end_, latest.start)->end;
  }

 private:
  void make_room(uint64_t latest_end, HitBuffer& out) {
    send(out);
    const uint64_t reached = latest_end - std::min(latest_end, longest_key_);
    Hit* kept =
        std::partition_point(picks_.begin(), end_, [=](const Hit& pick) { return pick.end <= reached; });
    end_ = unsent_ = std::copy(kept, end_, picks_.begin());
  }

  uint64_t longest_key_;
  Array<Hit> picks_;
  Hit* end_ = picks_.begin();
  Hit* unsent_ = picks_.begin();
};

// Calls `scan` with a sink that passes on only the picks, if there are any.
template <class Scan>
bool scan_with_picks(LeftmostPicks* picks, HitSink sink, Scan scan) {
  if (picks == nullptr) return scan(sink);
  HitBuffer out(sink);
  scan([&](std::span<const Hit> hits) {
    for (const Hit& hit : hits) picks->offer(hit, out);
    return !out.stopped();
  });
  picks->send(out);
  return out.flush();
}

}  // namespace dmgrep
