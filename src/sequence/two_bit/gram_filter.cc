// The loops are scalar, but are compiled for each set of instructions, as the newer shifts save a third of
// their time.

#include "sequence/two_bit/gram_filter.h"

#include <algorithm>
#include <array>

#include "base/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sequence/two_bit/gram_filter.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {

size_t sample_in_cache(two_bit::GramFilter::View filter, two_bit::Sampling sampling, const uint8_t* packed,
                       size_t first_end, size_t last_end, uint16_t* passed) {
  const auto mask = two_bit::mask_of<uint64_t>(sampling.gram_length);
  size_t count = 0;
  const size_t last = last_end - sampling.gram_length;
  HWY_UNROLL(2)
  for (size_t start = first_end - sampling.gram_length; start <= last; start += sampling.stride) {
    if (filter.has(filter.probe_for(two_bit::load_bases(packed, start) & mask))) [[unlikely]]
      passed[count++] = static_cast<uint16_t>(start + sampling.gram_length);
  }
  return count;
}

template <bool kCanonical>
size_t sample_with_prefetching(two_bit::GramFilter::View filter, two_bit::Sampling sampling,
                               const uint8_t* packed, size_t first_end, size_t last_end, uint16_t* passed) {
  const auto mask = two_bit::mask_of<uint64_t>(sampling.gram_length);
  std::array<two_bit::GramFilter::Probe, two_bit::kSamples> probes;
  size_t size = 0;
  for (size_t end = first_end; end <= last_end; end += sampling.stride) {
    uint64_t gram = two_bit::load_bases(packed, end - sampling.gram_length) & mask;
    if constexpr (kCanonical) gram = std::min(gram, two_bit::other_strand(gram, sampling.gram_length));
    filter.prefetch(probes[size++] = filter.probe_for(gram));
  }
  size_t count = 0;
  for (size_t index = 0; index < size; ++index) {
    passed[count] = static_cast<uint16_t>(first_end + index * sampling.stride);
    count += filter.has(probes[index]) ? 1 : 0;
  }
  return count;
}

size_t sample_grams(two_bit::GramFilter::View filter, two_bit::Sampling sampling, const uint8_t* packed,
                    size_t first_end, size_t last_end, uint16_t* passed) {
  const auto sample = sampling.canonical    ? sample_with_prefetching<true>
                      : sampling.prefetches ? sample_with_prefetching<false>
                                            : sample_in_cache;
  return sample(filter, sampling, packed, first_end, last_end, passed);
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dmgrep::two_bit {

size_t GramFilter::sample(const Sampling& sampling, const uint8_t* packed, size_t first_end, size_t last_end,
                          uint16_t* passed) const {
  const auto kernel = DMGREP_SIMD_DISPATCH(sample_grams, HWY_STATIC_DISPATCH(sample_grams));
  return kernel(view(), sampling, packed, first_end, last_end, passed);
}

}  // namespace dmgrep::two_bit
#endif
