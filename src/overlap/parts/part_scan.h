#pragma once

#include "overlap/parts/indexed_part.h"
#include "overlap/segments.h"

namespace dmgrep {

// Visits the chunks that `other` shares with a part, in the order of the rows and with positions in the
// part's index. With `is_self`, `other` is the part's own text, and the part must keep its distances.
void scan_past_part(const IndexedPart& part, SegmentedText other, bool is_self, const ComparisonRules& rules,
                    const ScanTeam& team, Budget& budget, ChunkSink sink);

}  // namespace dmgrep
