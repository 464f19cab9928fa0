#include "match/regex/table_kernels.h"

#include "base/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/regex/table_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if DMGREP_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Looks up in `kEntries` entries, by as many of each byte's low bits as that takes.
template <size_t kEntries, class Vector>
HWY_INLINE Vector look_up_by_halves(Vector bytes, const uint8_t* table) {
  const hn::ScalableTag<uint8_t> d;
  if constexpr (kEntries == 16) {
    return TableLookupBytes(LoadDup128(d, table), bytes & Set(d, 15));
  } else {
    constexpr size_t kHalf = kEntries / 2;
    return IfThenElse(TestBit(bytes, Set(d, kHalf)), look_up_by_halves<kHalf>(bytes, table + kHalf),
                      look_up_by_halves<kHalf>(bytes, table));
  }
}

bool look_up_vectors(const uint8_t* text, size_t size, const uint8_t* HWY_RESTRICT table, uint8_t* out) {
  const hn::ScalableTag<uint8_t> d;
  bool has_wide = false;
  for (size_t at = 0; at < size; at += Lanes(d)) {
    const auto bytes = LoadU(d, text + at);
    const auto is_wide = TestBit(bytes, Set(d, 0x80));
    auto entries = look_up_by_halves<128>(bytes, table);
    if (!AllFalse(d, is_wide)) {
      entries = IfThenElse(is_wide, look_up_by_halves<128>(bytes, table + 128), entries);
      has_wide = true;
    }
    StoreU(entries, d, out + at);
  }
  return has_wide;
}

void mark_odd_vectors(const uint16_t* values, size_t count, uint64_t* bitmap) {
  const hn::ScalableTag<uint8_t> d;
  const auto* bytes = reinterpret_cast<const uint8_t*>(values);
  for (size_t at = 0; at < count; at += Lanes(d)) {
    const auto low_bytes = ConcatEven(d, LoadU(d, bytes + 2 * at + Lanes(d)), LoadU(d, bytes + 2 * at));
    StoreMaskBits(d, TestBit(low_bytes, Set(d, 1)), reinterpret_cast<uint8_t*>(bitmap) + at / 8);
  }
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace dmgrep {
namespace {

bool look_up_scalar(const uint8_t* text, size_t size, const uint8_t* table, uint8_t* out) {
  uint8_t all = 0;
  for (size_t at = 0; at < size; ++at) {
    all |= text[at];
    out[at] = table[text[at]];
  }
  return all >= 0x80;
}

void mark_odd_scalar(const uint16_t* values, size_t count, uint64_t* bitmap) {
  for (size_t at = 0; at < count; at += 64) {
    uint64_t word = 0;
    for (size_t bit = 0; bit < 64; ++bit) word |= uint64_t{values[at + bit] & 1U} << bit;
    bitmap[at / 64] = word;
  }
}

}  // namespace

bool look_up_bytes(std::string_view text, const std::array<uint8_t, 256>& table, uint8_t* out) {
  const auto kernel = DMGREP_SIMD_DISPATCH(look_up_vectors, look_up_scalar);
  return kernel(reinterpret_cast<const uint8_t*>(text.data()), text.size(), table.data(), out);
}

void mark_odd(const uint16_t* values, size_t count, uint64_t* bitmap) {
  DMGREP_SIMD_DISPATCH(mark_odd_vectors, mark_odd_scalar)(values, count, bitmap);
}

}  // namespace dmgrep
#endif
