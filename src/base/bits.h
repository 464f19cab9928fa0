// Sets of numbers, at a bit each in 64-bit words, and masks of bytes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace dmgrep {

inline size_t words_for(size_t bit_count) { return (bit_count + 63) / 64; }

template <class Words>
bool has_bit(const Words& words, size_t bit) {
  return (words[bit / 64] >> bit % 64 & 1) != 0;
}

template <class Words>
void set_bit(Words& words, size_t bit) {
  words[bit / 64] |= uint64_t{1} << bit % 64;
}

alignas(64) inline constexpr std::array<uint64_t, 6> kOnesAmidZeros = {0, 0, UINT64_MAX, UINT64_MAX, 0, 0};

// Sixteen bytes, of which the last `length`, or the first, are all ones and the rest zero.
inline const char* mask_of_last(size_t length) {
  return reinterpret_cast<const char*>(kOnesAmidZeros.data()) + length;
}
inline const char* mask_of_first(size_t length) { return mask_of_last(32 - length); }

}  // namespace dmgrep
