#include "search/sequence/letter_searcher.h"

#include <algorithm>

#include "match/line_error.h"

namespace dmgrep {

using Goal = SequencePlan::Goal;

LetterSearcher::LetterSearcher(const SequencePlan& plan, Budget& budget)
    : plan_(plan), ids_(plan.list->size()), scanner_(plan.matcher->make_scanner(budget, plan.wanted)) {
  if (plan.counts != nullptr) counter_.emplace(*plan.counts);
  if (plan.goal == Goal::kRows) texts_ = std::make_unique<HitTexts>(plan);
}

void LetterSearcher::open(Section& section) {
  name_ = section.input().name();
  writer_.emplace(*plan_.report, section.input().name(), section.show_name);
  scanner_->begin_input(input_ = section.number);
  restart();
}

LetterFindings LetterSearcher::search(const LetterBlock& block, uint64_t limit, Output& output) try {
  if (next_offset_ != block.letters.offset) take_over(block);
  next_offset_ = block.letters.end();

  LetterFindings findings;
  const std::vector<Record>& records = block.batch->records;
  size_t index = 0;
  scanner_->scan(block.letters, [&](std::span<const Hit> hits) {
    if (plan_.goal == Goal::kLog) {
      plan_.logger->write(output, input_, hits);
      return true;
    }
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
      if (plan_.goal == Goal::kRows) write_row(block, records[index], hit, output);
      if (counter_) counter_->add(ids_.listed(hit.pattern));
      if (++findings.hits == limit) return false;
    }
    return true;
  });
  return findings;
} catch (const LineError& error) {
  const std::vector<Record>& records = block.batch->records;
  const Record& record = std::ranges::upper_bound(records, error.offset, {}, &Record::start)[-1];
  throw InputError::refusal(name_, "record " + std::string(block.batch->name(record)) + ": " + error.what());
}

// The hits that end in the seam are the last block's.
void LetterSearcher::take_over(const LetterBlock& block) {
  const uint64_t start = block.letters.offset - block.seam;
  scanner_->reset(start);
  if (block.seam == 0) return;
  scanner_->scan({block.letters.at(start), block.seam, start}, [](std::span<const Hit>) { return true; });
}

void LetterSearcher::write_row(const LetterBlock& block, const Record& record, const Hit& hit,
                               Output& output) {
  if (hit.end > record.end && plan_.shows_landmarks() &&
      std::exchange(landmark_, record.start) != record.start) {
    write_circular_landmark(output, block.batch->name(record), record.end - record.start);
  }
  HitTexts& texts = *texts_;
  texts.select(block, record, hit);
  const bool counts_mismatches = plan_.report->format != Format::kText && plan_.rules.mismatches != 0;
  const SequenceRow row{.record = block.batch->name(record),
                        .start = hit.start - record.start,
                        .end = hit.end - record.start,
                        .reverse = texts.is_reverse(),
                        .number = uint64_t{index_of(texts.listed())} + 1,
                        .mismatches = counts_mismatches ? texts.count_mismatches() : 0};
  writer_->write(output, row, texts);
}

}  // namespace dmgrep
