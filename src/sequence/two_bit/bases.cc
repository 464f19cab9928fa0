#include "sequence/two_bit/bases.h"

#include "base/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sequence/two_bit/bases.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if DMGREP_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// As pack_eight() does, with four letters in each lane.
void pack_two_bit_bases(std::string_view letters, uint8_t* out) {
  const hn::ScalableTag<uint8_t> bytes;
  const hn::Repartition<uint32_t, decltype(bytes)> fours;
  const hn::Rebind<uint8_t, decltype(fours)> packed;
  size_t at = 0;
  for (; at + Lanes(bytes) <= letters.size(); at += Lanes(bytes)) {
    const auto codes = BitCast(fours, LoadU(bytes, reinterpret_cast<const uint8_t*>(&letters[at])));
    const auto moved = (codes & Set(fours, 0x06060606)) * Set(fours, 0x00820820);
    StoreU(TruncateTo(packed, hn::ShiftRight<24>(moved)), packed, out + at / 4);
  }
  two_bit::pack(letters.substr(at), out + at / 4);
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace dmgrep::two_bit {

void pack_many(std::string_view letters, uint8_t* out) {
  DMGREP_SIMD_DISPATCH(pack_two_bit_bases, pack)(letters, out);
}

}  // namespace dmgrep::two_bit
#endif
