#pragma once

#include <cstddef>
#include <cstdint>

namespace dmgrep {

// A window of up to 32 letters, at two bits each, is hashed in two halves of 16.
inline constexpr size_t kHalfWindow = 16;

// One mask's filter. A key sets two bits of one word, and the word's number is also its bucket.
struct MaskFilter {
  static constexpr uint32_t kInnerFactor = 0x9E3779B1;
  static constexpr uint32_t kOuterFactor = 0x85EBCA6B;
  static constexpr int kMostWordsLog = 22;  // the hash has ten more bits

  uint64_t mask;
  int shift;

  uint32_t hash_of(uint64_t window) const {
    window &= mask;
    return (static_cast<uint32_t>(window) * kInnerFactor + static_cast<uint32_t>(window >> 32)) *
           kOuterFactor;
  }
  uint32_t word_of(uint32_t hash) const { return hash >> shift; }
  uint32_t bits_of(uint32_t hash) const {
    return 1U << (hash >> (shift - 5) & 31) | 1U << (hash >> (shift - 10) & 31);
  }
};

// Sets a bit of `passed` for each of `count` windows, a multiple of 64, that may be a key.
using ProbeWindows = void (*)(const uint32_t* later_halves, const uint32_t* earlier_halves, size_t count,
                              MaskFilter filter, const uint32_t* words, uint64_t* passed);

// For the vector instructions in force.
ProbeWindows window_prober();

}  // namespace dmgrep
