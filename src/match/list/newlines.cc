#include "match/list/newlines.h"

#include <bit>

#include "base/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/list/newlines.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if DMGREP_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

HWY_INLINE uint64_t newline_bits(const uint8_t* text) {
  const hn::CappedTag<uint8_t, kNewlineStride> d;
  uint64_t bits = 0;
  for (size_t lane = 0; lane < kNewlineStride; lane += Lanes(d)) {
    uint64_t some = 0;
    StoreMaskBits(d, LoadU(d, text + lane) == Set(d, '\n'), reinterpret_cast<uint8_t*>(&some));
    bits |= some << lane;
  }
  return bits;
}

size_t find_in_vectors(const char* text, size_t size, size_t& next, std::span<uint32_t> places) {
  constexpr size_t kGroup = 8;
  size_t count = 0;
  size_t at = next;
  for (; at < size && count + kNewlineStride <= places.size(); at += kNewlineStride) {
    uint64_t bits = newline_bits(reinterpret_cast<const uint8_t*>(text) + at);
    uint32_t* out = places.data() + count;
    count += hwy::PopCount(bits);
    // Whole groups are written whatever the count, which spares a branch that could not be predicted.
    for (; bits != 0; out += kGroup) {
#pragma GCC unroll 8
      for (size_t slot = 0; slot < kGroup; ++slot, bits &= bits - 1) out[slot] = at + std::countr_zero(bits);
    }
  }
  next = at;
  return count;
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace dmgrep {
namespace {

size_t find_in_bytes(const char* text, size_t size, size_t& at, std::span<uint32_t> places) {
  size_t count = 0;
  for (; at < size && count < places.size(); ++at) {
    places[count] = at;
    count += text[at] == '\n' ? 1 : 0;
  }
  return count;
}

}  // namespace

size_t find_newlines(const char* text, size_t size, size_t& at, std::span<uint32_t> places) {
  return DMGREP_SIMD_DISPATCH(find_in_vectors, find_in_bytes)(text, size, at, places);
}

}  // namespace dmgrep
#endif
