#pragma once

// Karp-Rabin fingerprints: a string read as the coefficients of a polynomial, evaluated at two random
// bases modulo the prime 2^61 - 1. Two different strings of m bytes agree with probability below (m /
// 2^61)^2.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace dmgrep {

__extension__ using Uint128 = unsigned __int128;

// A value at each of the two bases.
struct Print {
  static constexpr uint64_t kPrime = (uint64_t{1} << 61) - 1;

  uint64_t first = 0;
  uint64_t second = 0;

  bool operator==(const Print&) const = default;
  bool operator<(Print other) const {
    return first != other.first ? first < other.first : second < other.second;
  }

  static uint64_t reduce(uint64_t value) {
    value = (value & kPrime) + (value >> 61);
    return value >= kPrime ? value - kPrime : value;
  }
  static uint64_t reduce(Uint128 value) {
    return reduce((static_cast<uint64_t>(value) & kPrime) + static_cast<uint64_t>(value >> 61));
  }

  Print operator+(Print other) const { return {reduce(first + other.first), reduce(second + other.second)}; }
  Print operator-(Print other) const { return *this + Print{kPrime - other.first, kPrime - other.second}; }
  Print operator*(Print other) const {
    return {reduce(Uint128{first} * other.first), reduce(Uint128{second} * other.second)};
  }
};

// The same seed gives the same bases; without one they come from the system's random source.
Print choose_bases(std::optional<uint64_t> seed);

class Fingerprinter {
 public:
  // The bytes summed between two reductions; any more could overflow a 32-bit lane.
  static constexpr size_t kSpan = 256;
  static constexpr size_t kOverread = 32;
  // Each power of each base is cut into signed 16-bit digits, which vector units multiply in bulk.
  static constexpr size_t kDigits = 8;
  using Weights = int16_t[kDigits][kSpan + kOverread];

  explicit Fingerprinter(Print bases);

  Print bases() const { return powers_[1]; }
  Print power(uint64_t exponent) const;

  // The print of a string followed by `bytes`, given that of the string; the empty string's is zero.
  Print extend(Print print, std::string_view bytes) const;
  // As extend(), for up to kSpan bytes that have kOverread readable bytes after them.
  Print extend_padded(Print print, const char* bytes, size_t size) const {
    return print * powers_[size] + of_padded(bytes, size);
  }
  Print of_padded(const char* bytes, size_t size) const;

 private:
  using Kernel = void (*)(const Weights&, const uint8_t*, size_t, int32_t*);

  alignas(64) Weights weights_{};
  std::array<Print, kSpan + 1> powers_;
  Kernel sum_digits_;
};

}  // namespace dmgrep
