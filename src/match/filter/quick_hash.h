#pragma once

#include <bit>
#include <cassert>
#include <cstdint>

#include "base/bytes.h"

namespace dmgrep {

// Hashes strings of one length, up to 8, to a number below a power of two, in one multiplication and a shift.
// It reads a whole word, but the multiplier's low bytes are zero, which drops the bytes after the string.
class QuickHash {
 public:
  static constexpr size_t kMaxLength = 8;
  // Any two that look random would do, but saved dictionaries depend on these.
  static constexpr uint64_t kForGrams = 0x9E3779B97F4A7C15;
  static constexpr uint64_t kForStubs = 0xD6E8FEB86659FD93;

  QuickHash(size_t length, uint64_t multiplier, uint64_t limit)
      : multiplier_((multiplier >> (64 - 8 * length) | 1) << (64 - 8 * length)),
        shift_(64 - std::countr_zero(limit)) {
    assert(length != 0 && length <= kMaxLength && limit > 1 && std::has_single_bit(limit));
  }

  uint64_t operator()(const char* text) const { return load_word<uint64_t>(text) * multiplier_ >> shift_; }

 private:
  uint64_t multiplier_;
  int shift_;
};

}  // namespace dmgrep
