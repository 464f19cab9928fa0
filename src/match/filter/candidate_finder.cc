#include "match/filter/candidate_finder.h"

#include <algorithm>
#include <cassert>

#include "base/bits.h"

namespace dmgrep {
namespace {

struct Verdicts {
  size_t whole = 0;
  size_t going_on = 0;
};

// Lists the places that may hold a whole key in `whole`, and keeps those from which a longer one may go on.
Verdicts probe_level(const Bloom& levels, size_t length, const char* keys, uint16_t* places, size_t count,
                     uint16_t* whole) {
  return with_fixed_hash(length, [=, view = levels.view()](auto hash_of) {
    Verdicts verdicts;
    for (size_t index = 0; index < count; ++index) {
      const uint16_t place = places[index];
      const uint64_t hash = hash_of(keys + place);
      whole[verdicts.whole] = places[verdicts.going_on] = place;
      verdicts.whole += view.may_contain(hash) ? 1 : 0;
      verdicts.going_on += view.may_contain(hash, Bloom::second_bits_of(hash)) ? 1 : 0;
    }
    return verdicts;
  });
}

}  // namespace

CandidateFinder::CandidateFinder(const Filter& filter)
    : filter_(filter),
      knows_lengths_(
          std::ranges::any_of(filter.bands(), [](const Band& band) { return band.shape.level_count != 0; })) {
  for (const Band& band : filter.bands()) first_tests_.emplace_back(band, filter.neighbours());
}

std::span<const uint16_t> CandidateFinder::find(const char* text, size_t count) {
  assert(count != 0 && count <= kMaxPlaces);
  size_t found = 0;
  for (size_t index = 0; index < first_tests_.size(); ++index) {
    if (found == 0) {
      found = find_in_band(index, text, count, found_.data());
    } else if (const size_t more = find_in_band(index, text, count, more_.data())) {
      found = merge(found, more);
    }
  }
  return {found_.data(), found};
}

size_t CandidateFinder::find_in_band(size_t index, const char* text, size_t count, uint16_t* places) {
  const Band& band = filter_.bands()[index];
  size_t passed = 0;
  first_tests_[index].run(text, count, bitmap_, [&] {
    passed = keep_stub_ends(band, text, places, list_bits(bitmap_.data(), count, places));
  });
  if (passed != 0 && band.shape.level_count > 1) return climb_levels(band, text, count, places, passed);
  // Bands come in order of length, so each overrules those before it.
  const auto length = static_cast<uint8_t>(band.shape.level_count == 1 ? band.shape.stub_length : 0);
  for (const uint16_t place : std::span(places, knows_lengths_ ? passed : 0)) lengths_[place] = length;
  return passed;
}

size_t CandidateFinder::climb_levels(const Band& band, const char* text, size_t count, uint16_t* places,
                                     size_t live) {
  bitmap_.fill(0);
  const auto keep = [this](std::span<const uint16_t> kept, size_t length) {
    for (const uint16_t place : kept) {
      set_bit(bitmap_, place);
      lengths_[place] = static_cast<uint8_t>(length);
    }
  };
  for (size_t level = 0; level < band.shape.level_count && live != 0; ++level) {
    const size_t length = band.shape.levels[level];
    const Verdicts verdicts =
        probe_level(band.levels, length, text + 1 - length, places, live, scratch_.data());
    keep({scratch_.data(), verdicts.whole}, length);
    live = verdicts.going_on;
  }
  keep({places, live}, 0);
  return list_bits(bitmap_.data(), count, places);
}

size_t CandidateFinder::merge(size_t found, size_t more) {
  const auto end = std::set_union(found_.begin(), found_.begin() + found, more_.begin(), more_.begin() + more,
                                  scratch_.begin());
  std::copy(scratch_.begin(), end, found_.begin());
  return end - scratch_.begin();
}

}  // namespace dmgrep
