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

inline constexpr size_t kSamples = 512;  // at a time

// A Bloom filter of grams, with three bits in one word for each.
class GramFilter {
 public:
  struct Probe {
    uint32_t word;
    uint32_t bits;  // three numbers of six bits
  };

  GramFilter(uint64_t bytes, Budget& budget, const char* what)
      : words_(budget, what, bytes / sizeof(uint64_t)) {}

  // A copy for a hot loop to keep in registers.
  struct View {
    const uint64_t* words;
    uint64_t size;

    Probe probe_for(uint64_t gram) const {
      const uint64_t hash = gram * kMultiplier;
      return {static_cast<uint32_t>((hash >> 32) * size >> 32), static_cast<uint32_t>(hash >> 16)};
    }
    void prefetch(Probe probe) const { __builtin_prefetch(&words[probe.word]); }
    bool has(Probe probe) const {
      const uint64_t word = words[probe.word];
      return (word >> (probe.bits & 63) & word >> (probe.bits >> 6 & 63) & word >> (probe.bits >> 12 & 63) &
              1) != 0;
    }
  };
  View view() const { return {words_.data(), words_.size()}; }

  void add(Probe probe) {
    for (unsigned shift = 0; shift < 18; shift += 6)
      words_[probe.word] |= uint64_t{1} << (probe.bits >> shift & 63);
  }

  // Looks up the grams that end at `first_end` and at each stride from there to `last_end`, at most kSamples.
  // Lists the ends of those that pass, and returns how many.
  size_t sample(const Sampling& sampling, const uint8_t* packed, size_t first_end, size_t last_end,
                uint16_t* passed) const;

  uint64_t bytes() const { return words_.bytes(); }

 private:
  Array<uint64_t> words_;
};

}  // namespace dmgrep::two_bit
