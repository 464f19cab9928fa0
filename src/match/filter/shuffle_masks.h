#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace dmgrep {

// Eight sets of bytes, a bit each, in the form that two byte shuffles look up: a byte is in a set when
// both of its halves are. That admits some bytes never added, which a filter can afford:
//
//   add 'a' = 0x61 and 'r' = 0x72 to set 0    low[1] = low[2] = 1    high[6] = high[7] = 1
//   'b' = 0x62 passes too                     low[2] & high[6] = 1
//   'c' = 0x63 does not                       low[3] & high[6] = 0
struct NibbleSets {
  std::array<uint8_t, 16> low{};
  std::array<uint8_t, 16> high{};

  void add(uint8_t byte, uint8_t sets) {
    low[byte % 16] |= sets;
    high[byte / 16] |= sets;
  }
  // A set for each value of the high half keeps ASCII bytes apart.
  void add_exactly(uint8_t byte) { add(byte, 1U << byte / 16 % 8); }
  uint8_t sets_of(uint8_t byte) const { return low[byte % 16] & high[byte / 16]; }
};

// Stubs are distributed over eight buckets. A place passes when, for some bucket, the byte at each tested
// offset is one that the bucket has there. With few stubs that is nearly exact; with many it still
// skips all text outside the list's alphabet.
struct ShuffleMasks {
  static constexpr size_t kMaxOffsets = 8;

  uint8_t offset_count = 0;
  std::array<uint8_t, kMaxOffsets> offsets{};
  std::array<NibbleSets, kMaxOffsets> buckets{};

  static ShuffleMasks for_one_byte(const NibbleSets& sets) { return {1, {}, {sets}}; }
};

// The byte that must lie beside a hit: one of a set, or any byte outside an exact set of ASCII bytes.
struct NeighbourTest {
  NibbleSets members;
  bool wants_member = false;

  bool passes(char byte) const { return (members.sets_of(static_cast<uint8_t>(byte)) != 0) == wants_member; }
};

// Sets bit i of `bitmap` when the stub at `stubs + i` passes and, if there is a test, `neighbours[i]` does.
// Does whole words of 64 places, and so reads past `count`.
void match_masks(const ShuffleMasks& masks, const char* stubs, const NeighbourTest* test,
                 const char* neighbours, size_t count, uint64_t* bitmap);

inline constexpr size_t kListBitsSlack = 8;

// For each byte, the places of its set bits.
inline constexpr auto kBitPlaces = [] {
  std::array<std::array<uint16_t, 8>, 256> table{};
  for (unsigned byte = 0; byte < table.size(); ++byte) {
    for (uint16_t bit = 0, count = 0; bit < 8; ++bit) {
      if ((byte >> bit & 1) != 0) table[byte][count++] = bit;
    }
  }
  return table;
}();

// Lists the set bits of the first `count`, at most 2^14, and returns how many. Writes kListBitsSlack further.
size_t list_bits(uint64_t* bitmap, size_t count, uint16_t* places);
// How many of the first `count` are set. Like list_bits(), it clears those after them in their word.
size_t count_bits(uint64_t* bitmap, size_t count);

}  // namespace dmgrep
