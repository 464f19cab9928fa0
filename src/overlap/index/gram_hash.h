#pragma once

#include <cstddef>
#include <cstdint>
#include <random>

#include "base/bytes.h"

namespace dmgrep {

// Hashes strings of one length. The keys are drawn anew for each run, so that no input can be made to
// collide; results never depend on them, as equal hashes are always checked.
class GramHash {
 public:
  explicit GramHash(size_t length) : length_(length) {
    static const Keys keys_of_this_run = draw_keys();
    keys_ = keys_of_this_run;
  }

  size_t length() const { return length_; }
  [[gnu::always_inline]] uint64_t operator()(const char* gram) const {
    uint64_t hash = keys_.second;
    if (length_ >= 16) {
      for (size_t at = 0; at + 16 < length_; at += 16) hash = absorb(hash, gram + at, gram + at + 8);
      hash = absorb(hash, gram + length_ - 16, gram + length_ - 8);
    } else if (length_ >= 8) {
      hash = absorb(hash, gram, gram + length_ - 8);
    } else {
      for (size_t at = 0; at < length_; ++at) hash ^= uint64_t{static_cast<uint8_t>(gram[at])} << 8 * at;
    }
    return fold(hash, kSpread);
  }

 private:
  struct Keys {
    uint64_t first;
    uint64_t second;
  };
  static constexpr uint64_t kSpread = 0x9E3779B97F4A7C15;  // 2^64 over the golden ratio

  static Keys draw_keys() {
    std::random_device device;
    std::uniform_int_distribution<uint64_t> any;
    return {any(device), any(device)};
  }
  // Mixes by one wide multiplication, whose two halves are combined.
  static uint64_t fold(uint64_t one, uint64_t other) {
    const auto product = static_cast<__uint128_t>(one) * other;
    return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
  }
  uint64_t absorb(uint64_t hash, const char* one, const char* other) const {
    return fold(load_word<uint64_t>(one) ^ keys_.first, load_word<uint64_t>(other) ^ hash);
  }

  size_t length_;
  Keys keys_;
};

}  // namespace dmgrep
