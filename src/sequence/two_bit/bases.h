// Bases in two bits each. In a byte or a word, the first base is the lowest.
#pragma once

#include <cstdint>
#include <string_view>

#include "base/bytes.h"
#include "base/fingerprint.h"

namespace dmgrep::two_bit {

// bases_at() reads, but never depends on, this many bytes after the last base.
inline constexpr size_t kPadding = 24;

// Two bits of the letters' own codes tell the bases apart, and flipping the higher gives the complement. Any
// other letter passes for one of them.
//
//   A 0100 0001   C 0100 0011   T 0101 0100   G 0100 0111
//           ^^            ^^            ^^            ^^
//
// The multiplication moves the bits of each four letters into the byte of the last.
inline uint16_t pack_eight(uint64_t letters) {
  const uint64_t moved = (letters & 0x0606060606060606) * 0x00820820;
  return static_cast<uint16_t>((moved >> 24 & 0xFF) | (moved >> 56 << 8));
}

// Writes two bytes for each eight letters or part of that. The letters are folded.
inline void pack(std::string_view letters, uint8_t* out) {
  const auto put = [&out](uint64_t eight) {
    const uint16_t bases = pack_eight(eight);
    std::memcpy(out, &bases, sizeof bases);
    out += sizeof bases;
  };
  const size_t left = letters.size() % 8;
  for (size_t at = 0; at + 8 <= letters.size(); at += 8) put(load_word<uint64_t>(&letters[at]));
  if (left == 0) return;
  if (letters.size() > 8) return put(load_word<uint64_t>(&letters[letters.size() - 8]) >> (64 - 8 * left));
  uint64_t few = 0;
  std::memcpy(&few, letters.data(), left);
  put(few);
}

// The same, with vectors.
void pack_many(std::string_view letters, uint8_t* out);

template <class Word>
inline constexpr unsigned kBasesIn = 4 * sizeof(Word);

template <class Word>
Word mask_of(unsigned bases) {
  return ~Word{0} >> 2 * (kBasesIn<Word> - bases);
}

// One load holds this many bases, wherever in a byte they start.
inline constexpr unsigned kBasesPerLoad = 29;

// That many bases from the one at `place` on, and some more.
inline uint64_t load_bases(const uint8_t* packed, size_t place) {
  return load_word<uint64_t>(packed + place / 4) >> place % 4 * 2;
}

// A whole word of them.
template <class Word>
Word bases_at(const uint8_t* packed, size_t place) {
  const Word next = packed[place / 4 + sizeof(Word)];
  const unsigned shift = place % 4 * 2;
  return load_word<Word>(packed + place / 4) >> shift | next << (8 * sizeof(Word) - 8) << (8 - shift);
}

// Of the first `count` bases.
inline uint64_t other_strand(uint64_t bases, unsigned count) {
  constexpr uint64_t kNibbles = 0x0F0F0F0F0F0F0F0F;
  constexpr uint64_t kPairs = 0x3333333333333333;
  bases = __builtin_bswap64(bases ^ 0xAAAAAAAAAAAAAAAA);
  bases = (bases >> 4 & kNibbles) | (bases & kNibbles) << 4;
  bases = (bases >> 2 & kPairs) | (bases & kPairs) << 2;
  return bases >> (64 - 2 * count);
}

inline Uint128 other_strand(Uint128 bases, unsigned count) {
  const uint64_t high = other_strand(static_cast<uint64_t>(bases), 32);
  const uint64_t low = other_strand(static_cast<uint64_t>(bases >> 64), 32);
  return (Uint128{high} << 64 | low) >> (128 - 2 * count);
}

inline constexpr uint64_t kMultiplier = 0x9E3779B97F4A7C15;

// Scales a hash to below `size`, by its high bits.
inline size_t scale(uint64_t hash, size_t size) { return static_cast<size_t>(Uint128{hash} * size >> 64); }

}  // namespace dmgrep::two_bit
