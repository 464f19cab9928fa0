#include "sequence/bit_kernels.h"

#include <bit>

#include "base/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sequence/bit_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// The kernels on whole words need no scalar twins: Highway's baseline target makes those from the same code.
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

#if DMGREP_VECTOR_TARGET
void mark_refused(std::string_view text, std::string_view accepted, uint64_t* plane) {
  const hn::ScalableTag<uint8_t> d;
  for (size_t at = 0; at < text.size(); at += Lanes(d)) {
    const auto bytes = LoadU(d, reinterpret_cast<const uint8_t*>(text.data() + at));
    auto refused = FirstN(d, Lanes(d));
    for (const char letter : accepted) refused = AndNot(bytes == Set(d, letter), refused);
    StoreMaskBits(d, refused, reinterpret_cast<uint8_t*>(plane) + at / 8);
  }
}
#endif

void cut_rows(const uint64_t* planes, std::span<const uint64_t> offsets, uint64_t* rows) {
  const hn::CappedTag<uint64_t, kTileWords> d;
  for (const uint64_t offset : offsets) {
    const uint64_t* words = planes + offset / 64;
    const auto shift = static_cast<int>(offset % 64);
    for (size_t at = 0; at < kTileWords; at += Lanes(d)) {
      // In two steps, as a shift by 64 is undefined.
      const auto high = ShiftLeftSame(hn::ShiftLeft<1>(LoadU(d, words + at + 1)), 63 - shift);
      StoreU(ShiftRightSame(LoadU(d, words + at), shift) | high, d, rows + at);
    }
    rows += kTileWords;
  }
}

// Every place has a binary counter of kBits bits, which starts so that one mismatch too many overflows it:
// at the complement of the number allowed. Vector i holds bit i of all the counters, so adding a row is a
// ripple of XORs and ANDs. At one place, with 2 mismatches allowed:
//
//   row's bit   start   1    0    1    1
//   counter     01      10   10   11   00
//   overflow    0       0    0    0    1
template <int kBits>
size_t match_with_counters(const uint64_t* rows, std::span<const TileMotif> motifs, const uint32_t* steps,
                           uint32_t mismatches, uint32_t* found_motifs, uint64_t* found_places) {
  const hn::CappedTag<uint64_t, kTileWords> d;
  using Vector = hn::Vec<decltype(d)>;
  size_t found = 0;
  for (uint32_t index = 0; index < motifs.size(); ++index) {
    const uint32_t step_count = motifs[index].step_count;
    Vector any = Zero(d);
    for (size_t at = 0; at < kTileWords; at += Lanes(d)) {
      Vector counter[kBits + 1];
      Vector overflow = Zero(d);
      HWY_UNROLL(8)
      for (int bit = 0; bit < kBits; ++bit) counter[bit] = Set(d, uint64_t{mismatches >> bit & 1} - 1);
      for (uint32_t step = 0; step < step_count; ++step) {
        Vector carry = LoadU(d, rows + at + steps[step]);
        HWY_UNROLL(8)
        for (int bit = 0; bit < kBits; ++bit) {
          const Vector before = counter[bit];
          counter[bit] = before ^ carry;
          carry = before & carry;
        }
        overflow = overflow | carry;
      }
      StoreU(Not(overflow), d, found_places + found * kTileWords + at);
      any = any | Not(overflow);
    }
    found_motifs[found] = index;
    found += AllTrue(d, any == Zero(d)) ? 0 : 1;
    steps += step_count;
  }
  return found;
}

size_t match_tile(const uint64_t* rows, std::span<const TileMotif> motifs, const uint32_t* steps,
                  uint32_t mismatches, uint32_t* found_motifs, uint64_t* found_places) {
  const auto bits = std::bit_width(mismatches);
  const auto match = bits == 0   ? match_with_counters<0>
                     : bits == 1 ? match_with_counters<1>
                     : bits == 2 ? match_with_counters<2>
                     : bits == 3 ? match_with_counters<3>
                     : bits <= 8 ? match_with_counters<8>
                                 : match_with_counters<32>;
  return match(rows, motifs, steps, mismatches, found_motifs, found_places);
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dmgrep {
namespace {

void mark_refused_one_by_one(std::string_view text, std::string_view accepted, uint64_t* plane) {
  bool is_accepted[256] = {};
  for (const char letter : accepted) is_accepted[static_cast<uint8_t>(letter)] = true;
  for (size_t at = 0; at < text.size(); at += 64) {
    uint64_t word = 0;
    for (size_t bit = 0; bit < 64; ++bit) {
      word |= uint64_t{is_accepted[static_cast<uint8_t>(text[at + bit])]} << bit;
    }
    plane[at / 64] = ~word;
  }
}

}  // namespace

BitKernels bit_kernels() {
  return {DMGREP_SIMD_DISPATCH(mark_refused, mark_refused_one_by_one),
          DMGREP_SIMD_DISPATCH(cut_rows, HWY_STATIC_DISPATCH(cut_rows)),
          DMGREP_SIMD_DISPATCH(match_tile, HWY_STATIC_DISPATCH(match_tile))};
}

}  // namespace dmgrep
#endif
