#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "record/letters.h"

namespace dmgrep {

constexpr std::string_view kNucleotideCodes = "ACGTURYSWKMBDHVN";

// Which letters of a text each letter of a motif accepts. Both are folded.
class Codes {
 public:
  // Without `iupac`, every capital accepts only itself.
  Codes(Alphabet alphabet, bool iupac);

  // A PAM is written in lower case. Its codes are always read as ambiguous, and allow no mismatch.
  static std::string strict(std::string capitals);
  static bool is_strict(char code) { return code >= 'a'; }

  bool accepts(char code, char letter) const {
    return code == letter || (is_capital(letter) && (sets_[code] >> (letter - 'A') & 1) != 0);
  }
  // Reads no further than the first letter that is refused.
  bool accepts_all(std::string_view motif, const char* text) const {
    return std::ranges::all_of(motif, [&](char code) { return accepts(code, *text++); });
  }
  bool is_ambiguous(char code) const { return sets_[code] != 0; }
  const std::string& accepted(char code) const { return accepted_[code]; }
  // That the code accepts a letter drawn at random from the four bases or twenty residues.
  float chance(char code) const { return chances_[code]; }

  // `text` is as long as `motif`.
  uint64_t count_mismatches(std::string_view motif, const char* text) const;

 private:
  static constexpr size_t kAscii = 128;
  static bool is_capital(char letter) { return letter >= 'A' && letter <= 'Z'; }

  std::array<uint32_t, kAscii> sets_{};  // of ambiguous codes: a bit for each of A to Z
  std::array<std::string, kAscii> accepted_;
  std::array<float, kAscii> chances_{};
};

}  // namespace dmgrep
