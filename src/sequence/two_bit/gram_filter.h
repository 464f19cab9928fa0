#pragma once

#include <cstdint>

#include "base/array.h"
#include "sequence/two_bit/bases.h"

namespace dmgrep::two_bit {

// How the text is sampled: a gram of `gram_length` bases is looked up at every `stride`th place.
struct Sampling {
  unsigned stride = 1;
  unsigned gram_length = 1;
  bool canonical = false;   // a gram and its reverse complement count as one, which can halve the filter
  bool prefetches = false;  // the filter is too large to stay in the cache
  uint64_t filter_bytes = 0;
  double cost = 0;  // for each base of text, in look-ups of the filter
};

// A Bloom filter of grams, with three bits in one word for each.
class GramFilter {
 public:
  struct Probe {
    uint32_t word;
    uint32_t bits;  // three numbers of six bits
  };

  GramFilter(uint64_t bytes, Budget& budget, const char* what)
      : words_(budget, what, bytes / sizeof(uint64_t)) {}

  Probe probe_for(uint64_t gram) const {
    const uint64_t hash = gram * kMultiplier;
    return {static_cast<uint32_t>((hash >> 32) * words_.size() >> 32), static_cast<uint32_t>(hash >> 16)};
  }
  void prefetch(Probe probe) const { __builtin_prefetch(&words_[probe.word]); }

  void add(Probe probe) {
    for (unsigned shift = 0; shift < 18; shift += 6)
      words_[probe.word] |= uint64_t{1} << (probe.bits >> shift & 63);
  }
  bool has(Probe probe) const {
    const uint64_t word = words_[probe.word];
    return (word >> (probe.bits & 63) & word >> (probe.bits >> 6 & 63) & word >> (probe.bits >> 12 & 63) &
            1) != 0;
  }

  uint64_t bytes() const { return words_.bytes(); }

 private:
  Array<uint64_t> words_;
};

}  // namespace dmgrep::two_bit
