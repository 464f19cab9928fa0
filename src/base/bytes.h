#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace dmgrep {

template <class Word>
Word load_word(const void* from) {
  Word word;
  std::memcpy(&word, from, sizeof word);
  return word;
}

// The place of the first `byte` among the 8 at `from`, or 8. For short texts, where a call to memchr would
// cost more than the search. Taking 1 from each byte borrows from the top bit of the first that is 0.
inline size_t find_in_word(const char* from, char byte) {
  static_assert(std::endian::native == std::endian::little);
  constexpr uint64_t kOnes = 0x0101010101010101;
  const uint64_t word = load_word<uint64_t>(from) ^ kOnes * static_cast<uint8_t>(byte);
  return std::countr_zero((word - kOnes) & ~word & kOnes << 7) / 8;
}

size_t count_byte(std::string_view text, char byte);
// How many bytes at the start of `text` are ASCII.
size_t ascii_prefix_length(std::string_view text);
// Copies `text` to `out` with A to Z in lower case.
void lower_ascii(std::string_view text, char* out);
// How many of the first `limit` bytes agree before the first that differs.
size_t common_prefix_length(const char* one, const char* other, size_t limit);

}  // namespace dmgrep
