#include "overlap/segmented_text.h"

#include "io/value_reader.h"
#include "run/job_queue.h"

namespace dmgrep {
namespace {

// Round choices. A thread takes its stack, a block of text, and for each slice the buffers of its results.
constexpr uint64_t kScannedBytesWorthAThread = 256 * kKiB;
constexpr uint64_t kBytesPerScanThread = kMiB;
constexpr uint64_t kMostScanThreads = 32;  // each may have four temporary files open
constexpr uint64_t kFreeScanThreads = 2;   // whose memory is part of the fixed allowance

Range extent_of(const SegmentList& segments) {
  return segments.end() == 0 ? Range{} : Range{segments[0].begin, segments.back().end};
}

}  // namespace

SegmentedStrand::SegmentedStrand(SegmentedText whole, bool reverse)
    : Strand{whole.text, extent_of(whole.segments), reverse}, segments(&whole.segments) {}

uint64_t SegmentedStrand::segment_from(uint64_t position) const {
  if (!is_reverse) return segments->partition_point([&](Range segment) { return segment.end <= position; });
  return segment_count() -
         segments->partition_point([&](Range segment) { return flip(segment).end > position; });
}

void SegmentedStrand::visit_segments(Range range, FunctionRef<void(Range, uint64_t)> visit) const {
  for (uint64_t number = segment_from(range.begin); number < segment_count(); ++number) {
    const Range next = segment(number);
    if (next.begin >= range.end) return;
    visit(next, number);
  }
}

void visit_strands(Strands strands, FunctionRef<void(bool)> visit) {
  if (strands != Strands::kReverse) visit(false);
  if (strands != Strands::kForward) visit(true);
}

ScanTeam::ScanTeam(const StoredPair& pair, ThreadPool& threads, Budget& budget)
    : pool_(threads),
      threads_(std::min<uint64_t>({threads.limit(), kMostScanThreads,
                                   std::max(pair.file.segments.total(), pair.others.segments.total()) /
                                           std::min(kScannedBytesWorthAThread, pair.largest_part) +
                                       1,
                                   kFreeScanThreads + budget.available() / 8 / kBytesPerScanThread})),
      memory_(budget, (threads_ - std::min<uint64_t>(threads_, kFreeScanThreads)) * kBytesPerScanThread,
              "threads") {}

Range ScanTeam::slice(Range extent, unsigned number) const {
  const uint64_t size = extent.size() / slice_count() + 1;
  return intersection({extent.begin + number * size, extent.begin + (number + 1) * size}, extent);
}

void ScanTeam::run(unsigned count, FunctionRef<void(unsigned)> work) const {
  JobQueue queue(pool_);
  while (queue.workers() < threads_ && queue.add_helper()) continue;
  for (unsigned number = 0; number < count; ++number)
    queue.submit(job_of([&work, number](unsigned /*worker*/) { work(number); }));
  while (queue.take()) continue;
}

void FoundChunks::count_rows(const StoredPair& pair, FunctionRef<void(const Chunk&, OfOther&)> visit) {
  size_t other = 0;
  Chunk last;
  ValueReader<Chunk> reader(rows);
  for (uint64_t row = 0; const Chunk* chunk = reader.peek(); reader.skip(), ++row) {
    while (chunk->other_begin >= pair.extents[other].end) ++other;
    OfOther& tally = of_other[other];
    tally.rows = {tally.rows.empty() ? row : tally.rows.begin, row + 1};
    if (!std::exchange(last, *chunk).has_place_of(*chunk) || !pair.all_occurrences) ++tally.chunks;
    visit(*chunk, tally);
  }
}

}  // namespace dmgrep
