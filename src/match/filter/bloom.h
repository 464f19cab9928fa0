#pragma once

#include <array>
#include <bit>
#include <cassert>
#include <cstdint>

#include "base/array.h"
#include "base/bytes.h"
#include "base/fingerprint.h"

namespace dmgrep {

// The constants in this file need only look random, but saved dictionaries depend on them.
inline uint64_t mix_words(uint64_t one, uint64_t other) {
  const Uint128 product = Uint128{one ^ 0x2D358DCCAA6C78A5} * (other ^ 0x9E3779B97F4A7C15);
  return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
}

// Hashes strings of one length, up to 64, reading them as kWords words of which the last may overlap.
// Reads a whole word even of a shorter string.
template <size_t kWords>
class FixedHash {
 public:
  explicit FixedHash(size_t length) : last_word_(length > 8 ? length - 8 : 0) {
    assert(length <= 8 * kWords);
    std::memset(&mask_, 0xFF, std::min<size_t>(length, 8));
  }

  uint64_t operator()(const char* text) const {
    if constexpr (kWords == 1) return mix_words(load_word<uint64_t>(text) & mask_, 0);
    const auto word = [&](size_t index) {
      return load_word<uint64_t>(text + std::min(8 * index, last_word_));
    };
    uint64_t hash = mix_words(load_word<uint64_t>(text), load_word<uint64_t>(text + last_word_));
    // The pairs are multiplied side by side; turning the hash keeps equal pairs from cancelling.
    for (size_t index = 1; index + 2 < kWords; index += 2) {
      hash = std::rotl(hash, 23) ^ mix_words(word(index), word(index + 1));
    }
    return hash;
  }

 private:
  size_t last_word_;
  uint64_t mask_ = 0;
};

// Calls `use` with the FixedHash for `length`, so that the loop inside it is compiled for that hash.
template <class Use>
auto with_fixed_hash(size_t length, Use use) {
  if (length <= 8) return use(FixedHash<1>(length));
  if (length <= 16) return use(FixedHash<2>(length));
  if (length <= 32) return use(FixedHash<4>(length));
  return use(FixedHash<8>(length));
}

// A blocked Bloom filter: a member sets four bits of one word, so a probe touches memory once.
struct Bloom {
  // A copy for a hot loop to keep in registers.
  struct View {
    const uint64_t* words;
    uint64_t size;

    // Scales the high half of the hash to the size, which is quicker than a remainder.
    size_t index(uint64_t hash) const { return (hash >> 32) * size >> 32; }
    bool may_contain(uint64_t hash) const { return may_contain(hash, bits_of(hash)); }
    bool may_contain(uint64_t hash, uint64_t bits) const { return (words[index(hash)] & bits) == bits; }
  };

  static uint64_t bits_of(uint64_t hash) {
    return std::rotl(kPatterns[hash >> 8 & 0xFF], static_cast<int>(hash & 63));
  }
  // Other bits in the same word, so that one probe can answer two questions about a string.
  static uint64_t second_bits_of(uint64_t hash) { return std::rotl(bits_of(hash), 29); }

  uint64_t& word_of(uint64_t hash) { return words[view().index(hash)]; }
  View view() const { return {words.data(), words.size()}; }

  // Turning one of a few patterns takes fewer instructions than setting each bit.
  static constexpr auto kPatterns = [] {
    std::array<uint64_t, 256> patterns{};
    uint64_t random = 1;
    for (uint64_t& pattern : patterns) {
      while (std::popcount(pattern) < 4) pattern |= uint64_t{1} << ((random *= 0xD1342543DE82EF95) >> 58);
    }
    return patterns;
  }();

  Array<uint64_t> words;
};

}  // namespace dmgrep
