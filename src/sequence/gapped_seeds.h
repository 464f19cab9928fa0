#pragma once

// Seeds for many short DNA motifs with mismatches. A window of each motif makes a key under each of the masks
// of gapped_shape.h. Such keys have gaps, so the fixed-string matcher cannot find them. The text is packed at
// two bits a letter, and every mask is tried at every place: first in a filter, then in a hash table, whose
// windows are compared with the text's in one word. An ambiguous code is entered as each base that it stands
// for.

#include <cstdint>
#include <memory>
#include <string_view>

#include "match/matcher.h"
#include "sequence/codes.h"
#include "sequence/gapped_shape.h"
#include "sequence/pam_filter.h"

namespace dmgrep {

// False if the window is too ambiguous.
bool suits_gapped_seeds(std::string_view window, const Codes& codes);

// Each key is `shape.window` long, and their ids have no gaps. The matcher's hits are only candidates: they
// come in order of their ends alone, some more than once, and include every place where a key ends with up to
// `mismatches` and that `pams` leaves.
std::unique_ptr<Matcher> build_gapped_seeds(const KeySource& keys, const GappedShape& shape,
                                            const PamFilter& pams, const Codes& codes, uint32_t mismatches,
                                            Budget& budget);

}  // namespace dmgrep
