#include "sequence/gapped_kernel.h"

#include "base/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sequence/gapped_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

#if DMGREP_VECTOR_TARGET
void probe_windows(const uint32_t* later_halves, const uint32_t* earlier_halves, size_t count,
                   MaskFilter filter, const uint32_t* words, uint64_t* passed) {
  const hn::ScalableTag<uint32_t> d;
  const hn::RebindToSigned<decltype(d)> d_index;
  const auto later_mask = Set(d, static_cast<uint32_t>(filter.mask));
  const auto earlier_mask = Set(d, static_cast<uint32_t>(filter.mask >> 32));
  const auto low_five = Set(d, 31);
  for (size_t from = 0; from < count; from += 64) {
    uint64_t all = 0;
    HWY_UNROLL(8)
    for (size_t lane = 0; lane < 64; lane += Lanes(d)) {
      const auto later = LoadU(d, later_halves + from + lane) & later_mask;
      const auto earlier = LoadU(d, earlier_halves + from + lane) & earlier_mask;
      const auto hash =
          (later * Set(d, MaskFilter::kInnerFactor) + earlier) * Set(d, MaskFilter::kOuterFactor);
      const auto word = GatherIndex(d, words, BitCast(d_index, ShiftRightSame(hash, filter.shift)));
      const auto both = (word >> (ShiftRightSame(hash, filter.shift - 5) & low_five)) &
                        (word >> (ShiftRightSame(hash, filter.shift - 10) & low_five));
      uint64_t bits = 0;
      StoreMaskBits(d, TestBit(both, Set(d, 1)), reinterpret_cast<uint8_t*>(&bits));
      all |= bits << lane;
    }
    passed[from / 64] = all;
  }
}
#endif

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dmgrep {
namespace {

void probe_windows_one_by_one(const uint32_t* later_halves, const uint32_t* earlier_halves, size_t count,
                              MaskFilter filter, const uint32_t* words, uint64_t* passed) {
  for (size_t from = 0; from < count; from += 64) {
    uint64_t all = 0;
    for (size_t at = from + 64; at-- != from;) {
      const uint32_t hash = filter.hash_of(uint64_t{earlier_halves[at]} << 32 | later_halves[at]);
      all = 2 * all + ((filter.bits_of(hash) & ~words[filter.word_of(hash)]) == 0 ? 1 : 0);
    }
    passed[from / 64] = all;
  }
}

}  // namespace

ProbeWindows window_prober() { return DMGREP_SIMD_DISPATCH(probe_windows, probe_windows_one_by_one); }

}  // namespace dmgrep
#endif
