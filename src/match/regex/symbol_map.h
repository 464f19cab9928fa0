#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "base/character_cache.h"
#include "match/regex/nfa.h"

namespace dmgrep {

// Characters that an Nfa cannot tell apart share a symbol. A text is rewritten with a symbol for each byte,
// so that an automaton has short rows, and needs no states for UTF-8.
class SymbolMap {
 public:
  static constexpr uint8_t kLineEnd = 0;
  static constexpr uint8_t kFiller = 1;  // stands for nothing, as do the later bytes of a character

  SymbolMap(const Nfa& nfa, Repertoire repertoire, char line_end);

  // False if the expressions tell too many characters apart.
  bool is_usable() const { return size() <= kUndecided; }
  size_t size() const { return memberships_.size(); }
  bool is_in_set(uint8_t symbol, size_t set) const { return memberships_[symbol][set]; }
  bool is_word(uint8_t symbol) const { return memberships_[symbol].back(); }

  // Reads and writes kTableKernelOverrun bytes more. Returns false if the repertoire is kAscii and the text
  // is not.
  bool rewrite(std::string_view text, uint8_t* out);

 private:
  static constexpr uint8_t kStray = 2;              // in no set, like a byte that is not UTF-8
  static constexpr uint8_t kUndecided = UINT8_MAX;  // a first byte whose characters have several symbols

  // The codes from `first` up to the next stretch.
  struct Stretch {
    char32_t first;
    uint8_t symbol;
  };

  void divide_codes(const std::vector<const CodeRanges*>& sets);
  uint8_t symbol_of(CodeRange codes) const;
  void decide(std::string_view text, uint8_t* out);

  Repertoire repertoire_;
  char line_end_;
  std::vector<std::vector<bool>> memberships_;  // by symbol and set; the last set is that of words
  std::vector<Stretch> stretches_;
  std::array<uint8_t, 256> by_byte_{};
  CharacterCache<uint8_t> recent_;
};

}  // namespace dmgrep
