#include "overlap/parts/part_scan.h"

#include <optional>
#include <vector>

#include "io/value_reader.h"

namespace dmgrep {
namespace {

struct SliceScan {
  SegmentedStrand strand;
  Range slice;  // the chunks that begin here are this scan's
  Horizon horizon;
  SpillFile chunks;
  Chunk kept{};                    // the latest
  std::optional<Chunk> waiting{};  // the same text again, overlapping it

  // A scan that starts a byte early can tell the chunks that truly begin in the slice.
  void run(const PartScan& scan, uint64_t min_length, Budget& budget) {
    StrandReader reader(strand, budget);
    const auto take = [&](const Chunk& chunk) {
      if (slice.begin <= chunk.other_begin && chunk.other_begin < slice.end) add(chunk, scan);
    };
    strand.visit_segments(slice, [&](Range segment, uint64_t /*number*/) {
      ChunkScanner(scan.part.index(), min_length, std::max(segment.begin + 1, slice.begin) - 1, horizon)
          .scan(reader, segment.end, true, take, slice.end);
    });
    if (waiting) keep(*waiting);
  }

  void add(const Chunk& chunk, const PartScan& scan) {
    const bool holds_seam =
        (chunk.file_begin == 0 && chunk.length >= scan.first_seam) ||
        (chunk.in_file().end == scan.part.index().text().size() && chunk.length >= scan.last_seam);
    const bool is_needed =
        !holds_seam || chunk.in_file() != kept.in_file() || chunk.other_begin >= kept.in_other().end;
    if (is_needed && waiting) keep(*waiting);
    is_needed ? keep(chunk) : void(waiting = chunk);
  }

  void keep(Chunk chunk) {
    chunks.append_value(as_in_text(kept = chunk, strand));
    waiting.reset();
  }
};

}  // namespace

void scan_past_part(const PartScan& scan, const ComparisonRules& rules, const ScanTeam& team, Budget& budget,
                    ChunkSink sink) {
  if (scan.part.index().text().empty()) return;
  std::vector<SliceScan> scans;
  visit_strands(rules.strands, [&](bool is_reverse) {
    const SegmentedStrand strand(scan.other, is_reverse);
    Range scanned = strand.extent;
    Horizon horizon;
    if (scan.is_self) {
      const uint64_t part_begin = scan.part.position_in_text(0);
      scanned = strand.flip({part_begin, strand.extent.end});
      horizon = is_reverse ? Horizon{static_cast<int64_t>(scanned.end) - 1, -1}
                           : Horizon{-static_cast<int64_t>(part_begin), 1};
    }
    for (unsigned number = 0; number < team.slice_count(); ++number) {
      if (const Range slice = team.slice(scanned, number); !slice.empty())
        scans.push_back({strand, slice, horizon, SpillFile(scan.buffer_size)});
    }
  });
  team.run(scans.size(), [&](unsigned number) { scans[number].run(scan, rules.min_length, budget); });

  std::vector<ValueReader<Chunk>> runs;
  runs.reserve(scans.size());
  for (const SliceScan& done : scans) {
    runs.push_back(done.strand.is_reverse ? ValueReader<Chunk>::backwards(done.chunks)
                                          : ValueReader<Chunk>(done.chunks));
  }
  merge_sorted(std::move(runs), is_reported_before, sink);
}

}  // namespace dmgrep
