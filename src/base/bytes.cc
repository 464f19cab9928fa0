#include "base/bytes.h"

#include <algorithm>

#include "base/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/bytes.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// The kernels do whole vectors and say how far they came; the scalar loops below finish the rest.
#if DMGREP_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

size_t count_vectors(const uint8_t* text, size_t size, uint8_t byte, size_t& count) {
  const hn::ScalableTag<uint8_t> d;
  size_t at = 0;
  size_t found = 0;
  for (; at + Lanes(d) <= size; at += Lanes(d)) found += CountTrue(d, LoadU(d, text + at) == Set(d, byte));
  count = found;
  return at;
}

size_t skip_ascii_vectors(const uint8_t* text, size_t size) {
  const hn::ScalableTag<uint8_t> d;
  size_t at = 0;
  while (at + Lanes(d) <= size && AllFalse(d, TestBit(LoadU(d, text + at), Set(d, 0x80)))) at += Lanes(d);
  return at;
}

size_t lower_vectors(const uint8_t* text, size_t size, uint8_t* out) {
  const hn::ScalableTag<uint8_t> d;
  size_t at = 0;
  for (; at + Lanes(d) <= size; at += Lanes(d)) {
    const auto bytes = LoadU(d, text + at);
    StoreU(bytes | IfThenElseZero(bytes - Set(d, 'A') < Set(d, 26), Set(d, 0x20)), d, out + at);
  }
  return at;
}

size_t skip_equal_vectors(const uint8_t* one, const uint8_t* other, size_t size) {
  const hn::ScalableTag<uint8_t> d;
  size_t at = 0;
  for (; at + Lanes(d) <= size; at += Lanes(d)) {
    const auto differing = LoadU(d, one + at) != LoadU(d, other + at);
    if (!AllFalse(d, differing)) return at + FindKnownFirstTrue(d, differing);
  }
  return at;
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace dmgrep {
namespace {

template <class... Args>
size_t no_vectors(Args... /*unused*/) {
  return 0;
}

const uint8_t* as_bytes(const char* text) { return reinterpret_cast<const uint8_t*>(text); }

}  // namespace

size_t count_byte(std::string_view text, char byte) {
  const auto kernel =
      DMGREP_SIMD_DISPATCH(count_vectors, (no_vectors<const uint8_t*, size_t, uint8_t, size_t&>));
  size_t count = 0;
  const size_t done = kernel(as_bytes(text.data()), text.size(), byte, count);
  return count + std::count(text.begin() + done, text.end(), byte);
}

size_t ascii_prefix_length(std::string_view text) {
  const auto kernel = DMGREP_SIMD_DISPATCH(skip_ascii_vectors, (no_vectors<const uint8_t*, size_t>));
  size_t at = kernel(as_bytes(text.data()), text.size());
  while (at < text.size() && static_cast<uint8_t>(text[at]) < 0x80) ++at;
  return at;
}

void lower_ascii(std::string_view text, char* out) {
  const auto kernel = DMGREP_SIMD_DISPATCH(lower_vectors, (no_vectors<const uint8_t*, size_t, uint8_t*>));
  for (size_t at = kernel(as_bytes(text.data()), text.size(), reinterpret_cast<uint8_t*>(out));
       at < text.size(); ++at) {
    out[at] = text[at] >= 'A' && text[at] <= 'Z' ? static_cast<char>(text[at] | 0x20) : text[at];
  }
}

size_t common_prefix_length(const char* one, const char* other, size_t limit) {
  const auto kernel =
      DMGREP_SIMD_DISPATCH(skip_equal_vectors, (no_vectors<const uint8_t*, const uint8_t*, size_t>));
  size_t at = kernel(as_bytes(one), as_bytes(other), limit);
  while (at < limit && one[at] == other[at]) ++at;
  return at;
}

}  // namespace dmgrep
#endif
