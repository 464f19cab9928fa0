#include "overlap/index/winnower.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>

#include "base/bytes.h"
#include "base/simd_targets.h"

#ifndef DMGREP_WINNOWER_CONSTANTS
#define DMGREP_WINNOWER_CONSTANTS
namespace dmgrep::winnowing {

constexpr uint32_t kShortGramLength = 8;  // two words of 32 bits
constexpr uint32_t kMaxChoices = 64;  // more would thin the grams little, and lengthen them; a round choice
constexpr size_t kMaxLanes = 8;
constexpr size_t kRoom = Winnower::kBatch + 2 * kMaxChoices + kShortGramLength + 4 * kMaxLanes;

// A key is a short gram's hash above its place in the batch, so the least key is the leftmost lowest one.
constexpr uint32_t kPlaceMask = 0xFFF;
constexpr uint32_t kFirstFactor = 0x9E3779B1;   // a prime near 2^32 over the golden ratio
constexpr uint32_t kSecondFactor = 0x85EBCA6B;  // from MurmurHash3's final mix
static_assert(kRoom <= kPlaceMask);

// Lane n takes the four bytes from n on. One load of 16 bytes serves eight lanes, but not sixteen.
constexpr std::array<uint8_t, 4 * kMaxLanes> kWordBytes = [] {
  std::array<uint8_t, 4 * kMaxLanes> indices{};
  for (size_t at = 0; at < indices.size(); ++at) indices[at] = at / 4 + at % 4;
  return indices;
}();

}  // namespace dmgrep::winnowing
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "overlap/index/winnower.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if DMGREP_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// The vector form of pick_grams below.
size_t pick_grams_with_vectors(const uint8_t* text, size_t windows, uint32_t choices, uint32_t* keys,
                               Winnower::Pick* picks) {
  using namespace winnowing;
  const hn::CappedTag<uint32_t, kMaxLanes> d;
  const hn::Repartition<uint8_t, decltype(d)> bytes;
  const size_t short_grams = windows + 2 * choices - 1;
  const auto step_on = Set(d, Lanes(d));

  const auto first_words = LoadU(bytes, kWordBytes.data());
  auto places = Iota(d, 0);
  for (size_t at = 0; at < short_grams; at += Lanes(d), places += step_on) {
    const auto words_from = [&](size_t start) HWY_ATTR {
      return BitCast(d, TableLookupBytes(LoadDup128(bytes, text + start), first_words));
    };
    const auto hash = ((words_from(at) * Set(d, kFirstFactor)) ^ words_from(at + 4)) * Set(d, kSecondFactor);
    StoreU(AndNot(Set(d, kPlaceMask), hash) | places, d, keys + at);
  }
  const auto least_of_four = [&](size_t at, uint32_t width, uint32_t wider) HWY_ATTR {
    const uint32_t* first = keys + at;
    const uint32_t last = wider - width;
    return Min(Min(LoadU(d, first), LoadU(d, first + std::min(width, last))),
               Min(LoadU(d, first + std::min(2 * width, last)), LoadU(d, first + last)));
  };
  uint32_t width = 1;
  for (; 4 * width < 2 * choices; width *= 4) {
    for (size_t at = 0; at + 4 * width <= short_grams; at += Lanes(d))
      StoreU(least_of_four(at, width, 4 * width), d, keys + at);
  }
  auto halfway = Iota(d, choices - 1);
  for (size_t at = 0; at < windows; at += Lanes(d), halfway += step_on) {
    const auto least = least_of_four(at, width, 2 * choices) & Set(d, kPlaceMask);
    StoreU(least - IfThenElseZero(least > halfway, Set(d, choices)), d, keys + at);
  }

  // Highway's Compress would do this, but under GCC it copies its table for each vector.
  size_t count = 0;
  picks[count++] = {static_cast<uint16_t>(keys[0]), 0};
  for (size_t first = 1; first < windows; first += 64) {
    uint64_t changes = 0;
    for (size_t at = first; at < std::min(first + 64, windows); at += Lanes(d)) {
      std::array<uint8_t, 8> same{};
      StoreMaskBits(d, LoadU(d, keys + at) == LoadU(d, keys + at - 1), same.data());
      changes |= uint64_t{same[0] ^ ((1U << Lanes(d)) - 1)} << (at - first);
    }
    if (windows - first < 64) changes &= (uint64_t{1} << (windows - first)) - 1;
    for (; changes != 0; changes &= changes - 1) {
      const size_t at = first + std::countr_zero(changes);
      picks[count++] = {static_cast<uint16_t>(keys[at]), static_cast<uint16_t>(at)};
    }
  }
  return count;
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace dmgrep {
namespace {

using namespace winnowing;

// Returns how many picks there are. `text` and `keys` have kRoom elements.
size_t pick_grams(const uint8_t* text, size_t windows, uint32_t choices, uint32_t* keys,
                  Winnower::Pick* picks) {
  const size_t short_grams = windows + 2 * choices - 1;
  for (uint32_t at = 0; at < short_grams; ++at) {
    const uint32_t hash =
        ((load_word<uint32_t>(text + at) * kFirstFactor) ^ load_word<uint32_t>(text + at + 4)) *
        kSecondFactor;
    keys[at] = (hash & ~kPlaceMask) | at;
  }
  // Each round leaves the least of the `width` keys from each place on, and about doubles that width.
  for (uint32_t width = 1; width < 2 * choices;) {
    const uint32_t step = std::min(width, 2 * choices - width);
    width += step;
    for (size_t at = 0; at + width <= short_grams; ++at) keys[at] = std::min(keys[at], keys[at + step]);
  }
  size_t count = 0;
  for (uint32_t at = 0; at < windows; ++at) {
    const uint32_t least = keys[at] & kPlaceMask;
    const uint32_t picked = least - at >= choices ? least - choices : least;
    if (count == 0 || picked != picks[count - 1].gram)
      picks[count++] = {static_cast<uint16_t>(picked), static_cast<uint16_t>(at)};
  }
  return count;
}

}  // namespace

Winnower::Winnower(uint64_t min_length)
    : choices_(std::min<uint64_t>(
          (std::max<uint64_t>(min_length, kShortGramLength + 1) - kShortGramLength + 1) / 2, kMaxChoices)),
      window_length_(choices_ == 1 ? min_length : 2 * choices_ + kShortGramLength - 1) {
  assert(window_length_ <= min_length);
}

size_t Winnower::pick_batch(std::string_view text, Picks& picks) const {
  const size_t windows = text.size() - window_length_ + 1;
  assert(windows >= 1 && windows <= kBatch);
  if (choices_ == 1) {
    for (size_t at = 0; at < windows; ++at)
      picks[at] = {static_cast<uint16_t>(at), static_cast<uint16_t>(at)};
    return windows;
  }
  // The last vector reads past the end of both.
  std::array<uint8_t, kRoom> padded;
  std::array<uint32_t, kRoom> keys;
  std::memcpy(padded.data(), text.data(), text.size());
  std::fill_n(&padded[text.size()], 4 * kMaxLanes, 0);
  std::fill_n(&keys[text.size() - kShortGramLength], 2 * kMaxLanes, 0);
  const auto kernel = DMGREP_SIMD_DISPATCH(pick_grams_with_vectors, pick_grams);
  return kernel(padded.data(), windows, choices_, keys.data(), picks.data());
}

void Winnower::pick(std::string_view text, Sink sink) const {
  Picks picks;
  for (size_t offset = 0; offset + window_length_ <= text.size(); offset += kBatch) {
    sink(offset, {picks.data(), pick_batch(text.substr(offset, kBatch + window_length_ - 1), picks)});
  }
}

}  // namespace dmgrep
#endif
