#pragma once

// Lists the pieces that may belong to a chain.
//
// A suffix vector gives only the longest match at each byte, but a chain may need any: "of the same" must be
// matched where the reworded sentence is, not where it first occurs. So one text goes into a table of all its
// grams of 12 bytes, a part at a time, and the other is looked up at every byte. A piece starts where the
// grams agree and the bytes before them do not. Nearly all pieces are short and stand alone; they are dropped
// at once, unless they are so near the edge of a part that a neighbour may be out of sight.
//
// The time follows the number of pieces, which for ordinary text is in step with the product of the sizes.

#include "driver/run.h"
#include "overlap/chains/piece.h"
#include "overlap/segmented_text.h"
#include "overlap/segments.h"

namespace dmgrep {

// The text, an entry, half a list and up to 32 bits of filter.
inline constexpr uint64_t kTableBytesPerByte = 11;

// For one strand of the `other` side. `sink` gets them in no order, from any thread. The table is of the
// smaller side.
IndexFacts find_pieces(const StoredPair& pair, const SegmentedStrand& other, const ComparisonRules& rules,
                       const Run& run, FunctionRef<void(const Piece&)> sink);

}  // namespace dmgrep
