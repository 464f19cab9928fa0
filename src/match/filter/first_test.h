#pragma once

#include "match/filter/band_tests.h"
#include "match/filter/fastest_method.h"

namespace dmgrep {

// One thread's choice among a band's first tests.
class FirstTest {
 public:
  FirstTest(const Band& band, const Neighbours& neighbours)
      : band_(band),
        neighbour_(neighbours.test()),
        fastest_(band.shape.stub_length == 1 ? 1
                 : band.shape.stride == 0    ? 2
                                             : 3) {}

  // Marks the places that pass, and calls `go_on`. That is timed too, since a lax test makes work for it.
  template <class GoOn>
  void run(const char* text, size_t count, PlaceBits& passed, GoOn go_on) {
    fastest_.run(count, [&](size_t method) {
      if (method == 0) test_masks(band_, neighbour_, text, count, passed);
      if (method == 1) test_runs(band_, text, count, passed);
      if (method == 2) test_grams(band_, text, count, passed);
      go_on();
    });
  }

 private:
  const Band& band_;
  const NeighbourTest* neighbour_;
  FastestMethod fastest_;
};

}  // namespace dmgrep
