#include "match/filter/shuffle_masks.h"

#include <bit>

#include "base/bits.h"
#include "base/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/filter/shuffle_masks.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if DMGREP_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Bytes = hn::ScalableTag<uint8_t>;

struct LoadedSets {
  // Spelt out, as g++ for arm64 compiles an implicit constructor without this target's instructions.
  HWY_INLINE LoadedSets() {}
  HWY_INLINE LoadedSets(hn::Vec<Bytes> by_low, hn::Vec<Bytes> by_high) : low(by_low), high(by_high) {}

  hn::Vec<Bytes> low;
  hn::Vec<Bytes> high;
};

HWY_INLINE LoadedSets load_sets(const NibbleSets& sets) {
  return {LoadDup128(Bytes(), sets.low.data()), LoadDup128(Bytes(), sets.high.data())};
}

HWY_INLINE hn::Vec<Bytes> sets_of(const LoadedSets& sets, const uint8_t* text) {
  const auto bytes = LoadU(Bytes(), text);
  return TableLookupBytes(sets.low, bytes & Set(Bytes(), 15)) &
         TableLookupBytes(sets.high, hn::ShiftRight<4>(bytes));
}

template <size_t kOffsets = ShuffleMasks::kMaxOffsets>
void match_offsets(const ShuffleMasks& masks, const uint8_t* stubs, const NeighbourTest* test,
                   const uint8_t* neighbours, size_t count, uint64_t* bitmap) {
  if constexpr (kOffsets > 1) {
    if (masks.offset_count < kOffsets) {
      return match_offsets<kOffsets - 1>(masks, stubs, test, neighbours, count, bitmap);
    }
  }
  const Bytes d;
  LoadedSets buckets[kOffsets];
  const uint8_t* texts[kOffsets];
  HWY_UNROLL(8)
  for (size_t index = 0; index < kOffsets; ++index) {
    buckets[index] = load_sets(masks.buckets[index]);
    texts[index] = stubs + masks.offsets[index];
  }
  const LoadedSets members = load_sets(test != nullptr ? test->members : NibbleSets());
  const auto wants_member = Set(d, test != nullptr && test->wants_member ? 1 : 0) != Zero(d);
  for (size_t at = 0; at < count; at += Lanes(d)) {
    auto alive = sets_of(buckets[0], texts[0] + at);
    HWY_UNROLL(8)
    for (size_t index = 1; index < kOffsets; ++index) alive &= sets_of(buckets[index], texts[index] + at);
    auto passed = alive != Zero(d);
    if (test != nullptr)
      passed = And(passed, Xor(wants_member, sets_of(members, neighbours + at) == Zero(d)));
    StoreMaskBits(d, passed, reinterpret_cast<uint8_t*>(bitmap) + at / 8);
  }
}

void match_masks(const ShuffleMasks& masks, const uint8_t* stubs, const NeighbourTest* test,
                 const uint8_t* neighbours, size_t count, uint64_t* bitmap) {
  match_offsets(masks, stubs, test, neighbours, count, bitmap);
}

// A loop that ends with a word's last bit is mispredicted once a word. So few bits are written in rounds of a
// fixed size, and many through a table, with the surplus overwritten.
size_t list_few(const uint64_t* bitmap, const uint8_t* filled, size_t filled_count, uint16_t* places) {
  constexpr size_t kRound = 3;
  size_t listed = 0;
  for (size_t index = 0; index < filled_count; ++index) {
    uint64_t word = bitmap[filled[index]];
    const size_t base = size_t{filled[index]} * 64;
    uint16_t* out = places + listed;
    listed += std::popcount(word);
    do {
      HWY_UNROLL(3)
      for (size_t step = 0; step < kRound; ++step) {
        *out++ = static_cast<uint16_t>(base + __builtin_ctzll(word | uint64_t{1} << 63));
        word &= word - 1;
      }
    } while (word != 0);
  }
  return listed;
}

size_t list_many(const uint64_t* bitmap, const uint8_t* filled, size_t filled_count, uint16_t* places) {
  const hn::FixedTag<uint16_t, 8> d;
  size_t listed = 0;
  for (size_t index = 0; index < filled_count; ++index) {
    const auto* bytes = reinterpret_cast<const uint8_t*>(bitmap + filled[index]);
    auto base = Set(d, static_cast<uint16_t>(filled[index] * 64));
    HWY_UNROLL(8)
    for (size_t at = 0; at < 8; ++at) {
      const unsigned bits = bytes[at];
      StoreU(base + LoadU(d, kBitPlaces[bits].data()), d, places + listed);
      listed += std::popcount(bits);
      base += Set(d, 8);
    }
  }
  return listed;
}

size_t list_words(const uint64_t* bitmap, size_t word_count, uint16_t* places) {
  uint8_t filled[256];
  size_t filled_count = 0;
  size_t bit_count = 0;
  for (size_t index = 0; index < word_count; ++index) {
    filled[filled_count] = static_cast<uint8_t>(index);
    filled_count += bitmap[index] != 0 ? 1 : 0;
    bit_count += std::popcount(bitmap[index]);
  }
  return (bit_count <= 2 * filled_count ? list_few : list_many)(bitmap, filled, filled_count, places);
}

size_t count_in_words(const uint64_t* bitmap, size_t word_count) {
  size_t count = 0;
  for (size_t index = 0; index < word_count; ++index) count += std::popcount(bitmap[index]);
  return count;
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace dmgrep {
namespace {

void match_masks_scalar(const ShuffleMasks& masks, const uint8_t* stubs, const NeighbourTest* test,
                        const uint8_t* neighbours, size_t count, uint64_t* bitmap) {
  for (size_t at = 0; at < count; ++at) {
    if (at % 64 == 0) bitmap[at / 64] = 0;
    if (test != nullptr && !test->passes(static_cast<char>(neighbours[at]))) continue;
    uint8_t alive = 0xFF;
    for (size_t index = 0; index < masks.offset_count; ++index) {
      alive &= masks.buckets[index].sets_of(stubs[at + masks.offsets[index]]);
    }
    bitmap[at / 64] |= uint64_t{alive != 0} << at % 64;
  }
}

size_t list_words_scalar(const uint64_t* bitmap, size_t word_count, uint16_t* places) {
  size_t listed = 0;
  for (size_t index = 0; index < word_count; ++index) {
    for (uint64_t word = bitmap[index]; word != 0; word &= word - 1) {
      places[listed++] = static_cast<uint16_t>(index * 64 + std::countr_zero(word));
    }
  }
  return listed;
}

size_t count_in_words_scalar(const uint64_t* bitmap, size_t word_count) {
  size_t count = 0;
  for (size_t index = 0; index < word_count; ++index) count += std::popcount(bitmap[index]);
  return count;
}

size_t trim_to_words(uint64_t* bitmap, size_t count) {
  if (count % 64 != 0) bitmap[count / 64] &= (uint64_t{1} << count % 64) - 1;
  return words_for(count);
}

}  // namespace

void match_masks(const ShuffleMasks& masks, const char* stubs, const NeighbourTest* test,
                 const char* neighbours, size_t count, uint64_t* bitmap) {
  const auto kernel = DMGREP_SIMD_DISPATCH(match_masks, match_masks_scalar);
  kernel(masks, reinterpret_cast<const uint8_t*>(stubs), test, reinterpret_cast<const uint8_t*>(neighbours),
         count, bitmap);
}

size_t list_bits(uint64_t* bitmap, size_t count, uint16_t* places) {
  return DMGREP_SIMD_DISPATCH(list_words, list_words_scalar)(bitmap, trim_to_words(bitmap, count), places);
}

size_t count_bits(uint64_t* bitmap, size_t count) {
  return DMGREP_SIMD_DISPATCH(count_in_words, count_in_words_scalar)(bitmap, trim_to_words(bitmap, count));
}

}  // namespace dmgrep
#endif
