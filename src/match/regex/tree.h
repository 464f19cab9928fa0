#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "match/regex/character_set.h"

namespace dmgrep {

enum class Assertion : uint8_t {
  kLineStart,
  kLineEnd,
  kAfterNewline,   // (?m)^ where lines end in NUL
  kBeforeNewline,  // (?m)$ likewise
  kWordEdge,
  kNoWordEdge,
  kWordStart,
  kWordEnd,
  kNoWordBefore,  // the two ends of -w
  kNoWordAfter,
};

inline bool concerns_words(Assertion assertion) { return assertion >= Assertion::kWordEdge; }

// A parsed expression, the same for every syntax.
struct Node {
  enum class Kind : uint8_t {
    kSequence,  // with no children, the empty string
    kChoice,
    kRepeat,
    kCharacter,
    kStrayByte,  // in a UTF-8 locale, a byte of the expression that is no part of a character
    kSet,
    kAssertion,
  };
  static constexpr uint32_t kUnbounded = UINT32_MAX;

  Kind kind = Kind::kSequence;
  Assertion assertion = Assertion::kLineStart;
  bool ignore_case = false;
  bool greedy = true;
  char32_t code = 0;
  uint32_t min = 0;
  uint32_t max = 0;
  std::unique_ptr<CharacterSet> set{};
  std::vector<Node> children{};

  static Node of(Assertion assertion) { return {.kind = Kind::kAssertion, .assertion = assertion}; }
};

// What a tree, and the work on it, may take for each byte of the expression.
inline constexpr uint64_t kTreeBytesPerSourceByte = 256;

}  // namespace dmgrep
