#pragma once

#include <memory>

#include "base/unicode.h"
#include "match/matcher.h"

namespace dmgrep {

// The history that the scanner needs; it keeps that of `inner` itself, in a Window.
inline constexpr size_t kFoldingLookbehind = kMaxUtf8Length;

// Shows `inner` the text with its case folded, and turns the offsets of its hits back into those of the text.
std::unique_ptr<Scanner> fold_for(std::unique_ptr<Scanner> inner, size_t inner_lookbehind,
                                  uint64_t longest_key, bool utf8, Budget& budget);

}  // namespace dmgrep
