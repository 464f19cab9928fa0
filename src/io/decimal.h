#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace dmgrep {

inline constexpr size_t kMaxDecimalLength = 20;

namespace decimal_detail {

static_assert(std::endian::native == std::endian::little);

inline constexpr uint64_t kGroup = 100'000'000;
inline constexpr uint64_t kZeroCharacters = 0x3030303030303030;

// The eight digits of a value below kGroup, one to a byte, the first lowest. Each step halves all
// the lanes of the word at once, dividing by way of a multiplication and a shift.
inline uint64_t eight_digits(uint64_t value) {
  const uint64_t fours = value / 10000 | (value % 10000) << 32;
  const uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
  const uint64_t twos = hundreds | (fours - hundreds * 100) << 16;
  const uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
  return tens | (twos - tens * 10) << 8;
}

inline char* format_first_group(uint64_t value, char* out) {
  const uint64_t digits = eight_digits(value);
  const int leading_zeros = std::countr_zero(digits | uint64_t{1} << 56) / 8;
  const uint64_t characters = (digits | kZeroCharacters) >> (8 * leading_zeros);
  std::memcpy(out, &characters, 8);
  return out + 8 - leading_zeros;
}

inline char* format_later_group(uint64_t value, char* out) {
  const uint64_t characters = eight_digits(value) | kZeroCharacters;
  std::memcpy(out, &characters, 8);
  return out + 8;
}

}  // namespace decimal_detail

// Returns the end of the digits. `out` must have room for kMaxDecimalLength bytes whatever the value.
inline char* format_decimal(uint64_t value, char* out) {
  using namespace decimal_detail;
  if (value < kGroup) return format_first_group(value, out);
  const uint64_t high = value / kGroup;
  out = high < kGroup ? format_first_group(high, out)
                      : format_later_group(high % kGroup, format_first_group(high / kGroup, out));
  return format_later_group(value % kGroup, out);
}

}  // namespace dmgrep
