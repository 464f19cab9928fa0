#include "search/sequence/chunk_searcher.h"

#include <algorithm>

namespace dmgrep {

using Goal = SequencePlan::Goal;

ChunkSearcher::ChunkSearcher(const SequencePlan& plan, PatternCounts::Counter* counter, Budget& budget)
    : plan_(plan),
      counter_(counter),
      ids_(plan.list->size()),
      scanner_(plan.matcher->make_scanner(budget, plan.wanted())) {
  if (plan.goal == Goal::kRows) texts_ = std::make_unique<HitTexts>(plan);
}

ChunkFindings ChunkSearcher::search(const LetterChunk& chunk, uint64_t limit, const SequenceWriter& writer,
                                    Output& output) {
  if (next_offset_ != chunk.letters.offset) take_over(chunk);
  next_offset_ = chunk.letters.end();

  ChunkFindings findings;
  const std::vector<Record>& records = chunk.batch->records;
  size_t index = 0;
  scanner_->scan(chunk.letters, [&](std::span<const Hit> hits) {
    if (plan_.goal == Goal::kCountHits && !plan_.circular) {
      findings.hits = std::min(limit, findings.hits + hits.size());
      return findings.hits < limit;
    }
    for (const Hit& hit : hits) {
      while (index + 1 < records.size() && records[index + 1].start <= hit.start) ++index;
      if (hit.start >= records[index].end) continue;  // in what a circular record repeats
      if (plan_.selects_records()) {
        findings.records[index] = true;
        continue;
      }
      if (plan_.goal == Goal::kRows) write_row(chunk, records[index], hit, writer, output);
      if (plan_.goal == Goal::kCountPatterns) counter_->add(ids_.listed(hit.pattern));
      if (++findings.hits == limit) return false;
    }
    return true;
  });
  return findings;
}

// The hits that end in the seam are the last chunk's.
void ChunkSearcher::take_over(const LetterChunk& chunk) {
  const uint64_t start = chunk.letters.offset - chunk.seam;
  scanner_->reset(start);
  if (chunk.seam == 0) return;
  scanner_->scan({chunk.letters.at(start), chunk.seam, start}, [](std::span<const Hit>) { return true; });
}

void ChunkSearcher::write_row(const LetterChunk& chunk, const Record& record, const Hit& hit,
                              const SequenceWriter& writer, Output& output) {
  if (hit.end > record.end && plan_.shows_landmarks() &&
      std::exchange(landmark_, record.start) != record.start) {
    write_circular_landmark(output, chunk.batch->name(record), record.end - record.start);
  }
  HitTexts& texts = *texts_;
  texts.select(chunk, record, hit);
  const bool counts_mismatches = plan_.layout.shows_mismatches() && plan_.rules.mismatches != 0;
  const SequenceRow row{.record = chunk.batch->name(record),
                        .start = hit.start - record.start,
                        .end = hit.end - record.start,
                        .reverse = texts.is_reverse(),
                        .number = uint64_t{index_of(texts.listed())} + 1,
                        .mismatches = counts_mismatches ? texts.count_mismatches() : 0};
  writer.write(output, row, texts);
}

}  // namespace dmgrep
