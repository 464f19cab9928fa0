#pragma once

#include <optional>
#include <string_view>

#include "base/bits.h"
#include "base/bytes.h"
#include "base/fingerprint.h"
#include "base/hash.h"

namespace dmgrep {

// Hashes strings of any length but 0. It has a random seed, so that no list or text can be prepared against
// it.
struct TokenHash {
  static constexpr size_t kShort = 16;  // up to here, a string is two words padded with zeros

  static TokenHash choose(std::optional<uint64_t> seed) {
    const Fingerprint bases = choose_bases(seed);
    return {bases.first, bases.second};
  }

  uint64_t operator()(std::string_view text) const {
    const char* const data = text.data();
    const size_t size = text.size();
    if (size > kShort) return hash_bytes(text, low_seed);
    if (size > 8)
      return mix(load_word<uint64_t>(data), load_word<uint64_t>(data + size - 8) >> 8 * (16 - size), size);
    const auto part = [data]<class Part>(Part /*type*/, size_t at) {
      return uint64_t{load_word<Part>(data + at)} << 8 * at;
    };
    if (size >= 4) return mix(part(uint32_t{}, 0) | part(uint32_t{}, size - 4), 0, size);
    return mix(part(uint8_t{}, 0) | part(uint8_t{}, size / 2) | part(uint8_t{}, size - 1), 0, size);
  }

  // The same value without a branch on short lengths, where kShort bytes can be read.
  uint64_t of_padded(std::string_view text) const {
    if (text.size() > kShort) return hash_bytes(text, low_seed);
    const char* const mask = mask_of_first(text.size());
    return mix(load_word<uint64_t>(text.data()) & load_word<uint64_t>(mask),
               load_word<uint64_t>(text.data() + 8) & load_word<uint64_t>(mask + 8), text.size());
  }

  uint64_t low_seed = 0;
  uint64_t high_seed = 0;

 private:
  uint64_t mix(uint64_t low, uint64_t high, size_t size) const {
    const Uint128 product = Uint128{low ^ low_seed} * (high ^ (high_seed + size));
    return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
  }
};

}  // namespace dmgrep
