#pragma once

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

size_t count_byte(std::string_view text, char byte);
// How many bytes at the start of `text` are ASCII.
size_t ascii_prefix_length(std::string_view text);
// Copies `text` to `out` with A to Z in lower case.
void lower_ascii(std::string_view text, char* out);
// How many of the first `limit` bytes agree before the first that differs.
size_t common_prefix_length(const char* one, const char* other, size_t limit);

}  // namespace dmgrep
