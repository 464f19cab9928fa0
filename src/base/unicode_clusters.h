#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "base/unicode.h"

namespace dmgrep {

// Folds text so that all ways to write a word are the same: to NFKC, by simple case folding, and without the
// characters that have no width. It goes by clusters, each a character and those that may combine with it.
class ClusterFolder {
 public:
  // A longer cluster is cut, as in Unicode's stream-safe format.
  static constexpr size_t kMostCharacters = 32;
  static constexpr size_t kMostCodes = kMostCharacters * 18;  // U+FDFA decomposes into 18

  // Folds the first cluster of `text`, which must not be empty, and returns its length. A byte that is not
  // UTF-8 is a cluster, and gives Character::kInvalid.
  size_t fold(std::string_view text);
  // What that gave, which may be nothing.
  std::span<const char32_t> codes() const { return {codes_.data(), count_}; }

  // Whether characters after this one can be in its cluster. White space and controls stand alone.
  static bool takes_marks(Character character) { return character.valid() && character.code > ' '; }

 private:
  struct Known {
    char32_t code = 0;
    char32_t alone = 0;  // its folded form, if that is one character; else 0
    bool attaches = false;
  };

  Known know(char32_t code);
  static Known learn(char32_t code);

  std::array<Known, 512> recent_;
  std::array<char32_t, kMostCodes> codes_;
  size_t count_ = 0;
};

// These scripts put no spaces between words.
inline bool is_han_or_kana(char32_t code) {
  const auto within = [code](char32_t first, char32_t last) { return code >= first && code <= last; };
  return within(0x3005, 0x3007) || within(0x3040, 0x30FF) || within(0x31F0, 0x31FF) ||
         within(0x3400, 0x9FFF) || within(0xF900, 0xFAFF) || within(0x20000, 0x3FFFF);
}

}  // namespace dmgrep
