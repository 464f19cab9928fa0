#pragma once

#include "overlap/parts/indexed_part.h"
#include "overlap/segments.h"

namespace dmgrep {

struct PartScan {
  const IndexedPart& part;
  SegmentedText other;
  size_t buffer_size;    // for the chunks of each slice and strand
  bool is_self = false;  // `other` is the part's own text, and the part keeps its distances
  // A chunk that holds this much of the start or the end of the part is found from a seam too. A periodic
  // text has such a chunk at every period, and of those only enough to cover the same bytes are visited.
  uint64_t first_seam = UINT64_MAX;
  uint64_t last_seam = UINT64_MAX;
};

// Visits the chunks that the other text shares with the part, in the order of the rows and with positions in
// the part's index.
void scan_past_part(const PartScan& scan, const ComparisonRules& rules, const ScanTeam& team, Budget& budget,
                    ChunkSink sink);

}  // namespace dmgrep
