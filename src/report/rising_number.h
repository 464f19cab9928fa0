#pragma once

#include <array>
#include <cstdint>
#include <cstring>

#include "io/decimal.h"

namespace dmgrep {

// Formats numbers that mostly lie close to the one before, such as offsets: all digits but the last four are
// kept from one to the next.
class RisingNumber {
 public:
  // Returns the end of the digits. `out` must have room for kMaxDecimalLength bytes.
  char* format(uint64_t value, char* out) {
    if (value < kSpan) return format_decimal(value, out);
    if (value - base_ >= kSpan) [[unlikely]] {
      base_ = value - value % kSpan;
      high_length_ = format_decimal(value / kSpan, high_) - high_;
    }
    const auto low = static_cast<uint32_t>(value - base_);
    char* const low_digits = out + high_length_;
    std::memcpy(out, high_, kMaxDecimalLength - 4);
    std::memcpy(low_digits, kPairs[low / 100].data(), 2);
    std::memcpy(low_digits + 2, kPairs[low % 100].data(), 2);
    return low_digits + 4;
  }

 private:
  static constexpr uint64_t kSpan = 10'000;
  static constexpr auto kPairs = [] {
    std::array<std::array<char, 2>, 100> pairs{};
    for (int n = 0; n < 100; ++n)
      pairs[n] = {static_cast<char>('0' + n / 10), static_cast<char>('0' + n % 10)};
    return pairs;
  }();

  uint64_t base_ = 0;
  size_t high_length_ = 0;
  char high_[kMaxDecimalLength] = {};
};

}  // namespace dmgrep
