#include "overlap/parts/part_scan.h"

#include <vector>

#include "io/value_reader.h"

namespace dmgrep {
namespace {

struct SliceScan {
  SegmentedStrand strand;
  Range slice;  // the chunks that begin here are this scan's
  Horizon horizon;
  SpillFile chunks{};

  // A scan that starts a byte early can tell the chunks that truly begin in the slice.
  void run(const SuffixVector& index, uint64_t min_length, Budget& budget) {
    StrandReader reader(strand, budget);
    strand.visit_segments(slice, [&](Range segment, uint64_t /*number*/) {
      const auto keep = [&](const Chunk& chunk) {
        if (slice.begin <= chunk.other_begin && chunk.other_begin < slice.end) chunks.append_value(as_in_text(chunk, strand));
      };
      ChunkScanner(index, min_length, std::max(segment.begin + 1, slice.begin) - 1, horizon).scan(reader, segment.end, true, keep, slice.end);
    });
  }
};

}  // namespace

void scan_past_part(const IndexedPart& part, SegmentedText other, bool is_self, const ComparisonRules& rules,
                    const ScanTeam& team, Budget& budget, ChunkSink sink) {
  if (part.index().text().empty()) return;
  std::vector<SliceScan> scans;
  visit_strands(rules.strands, [&](bool is_reverse) {
    const SegmentedStrand strand(other, is_reverse);
    Range scanned = strand.extent;
    Horizon horizon;
    if (is_self) {
      const uint64_t part_begin = part.position_in_text(0);
      scanned = strand.flip({part_begin, strand.extent.end});
      horizon = is_reverse ? Horizon{static_cast<int64_t>(scanned.end) - 1, -1} : Horizon{-static_cast<int64_t>(part_begin), 1};
    }
    for (unsigned number = 0; number < team.slice_count(); ++number) {
      if (const Range slice = team.slice(scanned, number); !slice.empty()) scans.push_back({strand, slice, horizon});
    }
  });
  team.run(scans.size(), [&](unsigned number) { scans[number].run(part.index(), rules.min_length, budget); });

  std::vector<ValueReader<Chunk>> runs;
  runs.reserve(scans.size());
  for (const SliceScan& scan : scans) {
    runs.push_back(scan.strand.is_reverse ? ValueReader<Chunk>::backwards(scan.chunks) : ValueReader<Chunk>(scan.chunks));
  }
  merge_sorted(std::move(runs), is_reported_before, sink);
}

}  // namespace dmgrep
