#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "base/array.h"
#include "record/word_edges.h"

namespace dmgrep {

// Finds the words of a text: the runs of word characters that cannot grow.
class WordFinder {
 public:
  static constexpr size_t kStride = 64;
  static constexpr size_t kMostBytes = 9 * kKiB;  // of a text
  static constexpr size_t kMostSkipped = 63;

  struct Found {
    size_t count;      // of the words that end before the text does
    size_t open_from;  // the start of the word that reaches the end, or else the end
  };

  // Words shorter than `shortest` may be left out.
  WordFinder(bool utf8, size_t shortest) : utf8_(utf8), skipped_(std::min(shortest - 1, kMostSkipped)) {}

  // Writes two edges for each word: its start plus skipped(), and its end. `edges` needs room for a stride
  // more than the text has bytes, and up to a stride is read past the text.
  Found find(std::string_view text, uint16_t* edges);
  size_t skipped() const { return skipped_; }

  // The length of the word character at the start of `text`, or 0 if there is none.
  size_t word_character_length(std::string_view text) {
    const auto byte = static_cast<uint8_t>(text[0]);
    if (is_word_byte(byte)) return 1;
    return byte < 0x80 ? 0 : length_outside_ascii(text);
  }
  bool is_word(std::string_view text);

  // For the kernel. `leads` has a bit for each byte from `at` on that may start a character outside ASCII.
  // Gives the bits of those that are word characters, in this stride and the next.
  struct Letters {
    uint64_t within;
    uint64_t beyond;
  };
  Letters letters_at(std::string_view text, size_t at, uint64_t leads);
  bool utf8() const { return utf8_; }

 private:
  static constexpr size_t kTwoByteCodes = 0x800;
  static constexpr size_t kNotKept = kTwoByteCodes + 0x10000;

  size_t length_outside_ascii(std::string_view text);
  size_t letter_length(std::string_view text);
  size_t learn_letter_length(std::string_view text, size_t index);

  bool utf8_;
  size_t skipped_;
  // For the characters of two and then of three bytes: 1 more than letter_length(), or 0 until one is met.
  Array<uint8_t> known_;
};

}  // namespace dmgrep
