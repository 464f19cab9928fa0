#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "base/character_cache.h"
#include "base/function_ref.h"
#include "base/unicode.h"

namespace dmgrep {

// Folds the case of text, by ASCII's rules or Unicode's. Bytes that are not UTF-8 stay as they are.
//
// Most characters outside ASCII fold to themselves. So vectors copy the text, fold its ASCII, and mark the
// characters whose first two bytes do not yet rule out a change. Only those are looked up.
class CaseFolder {
 public:
  // Folding makes no text longer than this many times, nor shorter than a kMostShrinkage-th.
  static constexpr size_t kMostGrowth = 2;
  static constexpr size_t kMostShrinkage = 3;
  // After each character whose length changed, is told the bytes read and written so far.
  using Resized = FunctionRef<void(size_t, size_t)>;

  explicit CaseFolder(bool utf8) : utf8_(utf8) { may_change_.fill(UINT8_MAX); }

  // How much of `text` can be folded before more of it is known.
  size_t settled_length(std::string_view text) const {
    return text.size() - (utf8_ ? unfinished_character_length(text) : 0);
  }

  // Returns the folded length. `out` has room for kMostGrowth times the text.
  size_t fold(std::string_view text, char* out, Resized resized);
  size_t fold(std::string_view text, char* out) {
    return fold(text, out, [](size_t, size_t) {});
  }

 private:
  static constexpr size_t kLeads = 64;

  struct Folding {
    bool changes = false;
    uint8_t old_length = 0;
    uint8_t length = 0;
    std::array<char, kMaxUtf8Length> bytes{};
  };

  Folding learn(Character character, std::string_view text);
  void examine_group(Character member, std::string_view text);

  bool utf8_;
  // Characters are in one group if they share their first byte and all but three bits of their second. By the
  // first byte, these have a bit for each group.
  std::array<uint8_t, kLeads> may_change_{};
  std::array<uint8_t, kLeads> examined_{};
  CharacterCache<Folding> recent_;
};

}  // namespace dmgrep
