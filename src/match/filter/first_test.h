#pragma once

#include "match/contest.h"
#include "match/filter/band_tests.h"
#include "run/stopwatch.h"

namespace dmgrep {

// One thread's choice among a band's first tests.
class FirstTest {
 public:
  FirstTest(const Band& band, const Neighbours& neighbours)
      : band_(band), neighbour_(neighbours.test()), contest_(count_ways(band.shape)) {}

  // Marks the places that pass, and calls `go_on`. That is timed too, since a lax test makes work for it.
  template <class GoOn>
  void run(const char* text, size_t count, PlaceBits& passed, GoOn go_on) {
    const auto run_way = [&](size_t way) {
      if (way == kMasks) test_masks(band_, neighbour_, text, count, passed);
      if (way == kRuns) test_runs(band_, text, count, passed);
      if (way == kGrams) test_grams(band_, text, count, passed);
      go_on();
    };
    if (count < kLeastTimedPlaces) return run_way(contest_.leader());
    const size_t way = contest_.runner();
    const Stopwatch clock;
    run_way(way);
    contest_.record(way, count, clock.seconds());
  }

 private:
  enum Way : size_t { kMasks, kRuns, kGrams };
  // Fewer would not pay for reading the clock.
  static constexpr size_t kLeastTimedPlaces = 512;

  static size_t count_ways(const BandShape& shape) {
    if (shape.stub_length == 1) return kMasks + 1;
    return (shape.stride == 0 ? kRuns : kGrams) + 1;
  }

  const Band& band_;
  const NeighbourTest* neighbour_;
  Contest contest_;
};

}  // namespace dmgrep
