#include "match/aho_corasick/byte_scan.h"

#include <algorithm>

#include "base/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/aho_corasick/byte_scan.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if DMGREP_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <size_t kCount>
size_t find_counted_bytes(const ByteProbes& probes, const uint8_t* text, size_t from, size_t to) {
  const hn::ScalableTag<uint8_t> d;
  const auto differences = [&](size_t at) HWY_ATTR {
    auto found = Zero(d);
    HWY_UNROLL(4)
    for (size_t index = 0; index < kCount; ++index) {
      found |= LoadU(d, text + probes.offsets[index] + at) ^ Set(d, probes.bytes[index]);
    }
    return found;
  };
  const size_t lanes = Lanes(d);
  for (size_t at = from; at < to;) {
    const auto agreeing = differences(at) == Zero(d);
    if (!AllFalse(d, agreeing)) return std::min(at + FindKnownFirstTrue(d, agreeing), to);
    // On to where the first probe's loads are aligned, and then past four vectors at a time.
    const size_t misalignment = reinterpret_cast<uintptr_t>(text + probes.offsets[0] + at) % lanes;
    at += lanes - misalignment;
    for (; at + 4 * lanes <= to; at += 4 * lanes) {
      const auto least = Min(Min(differences(at), differences(at + lanes)),
                             Min(differences(at + 2 * lanes), differences(at + 3 * lanes)));
      if (!AllFalse(d, least == Zero(d))) break;
    }
  }
  return to;
}

size_t find_bytes(const ByteProbes& probes, const uint8_t* text, size_t from, size_t to) {
  if (probes.count == 2) return find_counted_bytes<2>(probes, text, from, to);
  if (probes.count == 3) return find_counted_bytes<3>(probes, text, from, to);
  return find_counted_bytes<ByteProbes::kMost>(probes, text, from, to);
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace dmgrep {
namespace {

size_t find_bytes_scalar(const ByteProbes& probes, const uint8_t* text, size_t from, size_t to) {
  for (size_t at = from; at < to; ++at) {
    size_t index = 0;
    while (index < probes.count && text[at + probes.offsets[index]] == probes.bytes[index]) ++index;
    if (index == probes.count) return at;
  }
  return to;
}

}  // namespace

size_t find_bytes(const ByteProbes& probes, const char* text, size_t from, size_t to) {
  const auto kernel = DMGREP_SIMD_DISPATCH(find_bytes, find_bytes_scalar);
  return kernel(probes, reinterpret_cast<const uint8_t*>(text), from, to);
}

}  // namespace dmgrep
#endif
