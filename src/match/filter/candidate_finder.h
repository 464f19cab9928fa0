#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "match/filter/filter.h"

namespace dmgrep {

// One thread's use of a filter.
class CandidateFinder {
 public:
  // Few enough that the lists of places stay in the first-level cache.
  static constexpr size_t kMaxPlaces = 8192;

  explicit CandidateFinder(const Filter& filter);

  // The places among the `count` at `text` that may hold a key's first byte or, with Anchor::kEnd, its last,
  // in order and valid until the next call. Looks at a stub and a neighbour for each, and needs a block's
  // padding.
  std::span<const uint16_t> find(const char* text, size_t count);

  // For a place just found: the length of the longest key that may be there, or 0 if that is not known.
  size_t longest_at(uint16_t place) const { return knows_lengths_ ? lengths_[place] : 0; }

 private:
  enum Method : uint8_t { kMasks, kGrams };

  // Which first test is cheaper depends on the text, so each is costed as it runs and the loser retried at
  // times.
  struct Costs {
    std::array<float, 2> per_place{};
    uint32_t rounds = 0;

    Method choose();
  };

  size_t find_in_band(const Band& band, Costs& costs, const char* text, size_t count, uint16_t* places);
  size_t probe_grams(const Band& band, const char* stubs, size_t count, uint16_t* places);
  size_t climb_levels(const Band& band, const char* text, size_t count, uint16_t* places, size_t live);
  size_t merge(size_t found, size_t more);

  using Places = std::array<uint16_t, kMaxPlaces + BandShape::kMaxStub + kListBitsSlack>;

  const Filter& filter_;
  float mask_cost_;
  bool knows_lengths_;
  std::vector<Costs> costs_;
  std::array<uint64_t, kMaxPlaces / 64> bitmap_{};
  Places found_;
  Places more_;
  Places scratch_;
  std::array<uint8_t, kMaxPlaces> lengths_;
};

}  // namespace dmgrep
