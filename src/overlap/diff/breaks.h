#pragma once

#include <cstdint>

#include "overlap/diff/tokens.h"

namespace dmgrep {

// How good a place a gap is for a change to begin or end.
enum class Break : uint8_t {
  kWithinWord,  // of 1,250.00, 2024-01-31 or don't, or of a row of dots
  kNone,
  kSpace,
  kWrap,  // a full line ends in the middle of a sentence
  kLine,
  kSentence,
  kSentenceAndLine,
  kParagraph,
};

Break break_before(const Tokens& tokens, uint32_t token);

}  // namespace dmgrep
