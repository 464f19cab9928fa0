#include "search/sequence/letter_searcher.h"

#include <algorithm>

#include "match/line_error.h"

namespace dmgrep {

using Goal = SequencePlan::Goal;

LetterSearcher::LetterSearcher(const SequencePlan& plan, Budget& budget)
    : plan_(plan), ids_(*plan.list, plan.kmers), scanner_(plan.matcher->make_scanner(budget, plan.wanted)) {
  if (plan.goal == Goal::kCountPatterns) counter_.emplace(*plan.counts);
  if (plan.goal == Goal::kRows || plan.best) texts_ = std::make_unique<HitTexts>(plan);
  if (plan.holds_best_rows()) best_.emplace();
}

void LetterSearcher::open(Section& section) {
  name_ = section.input().name();
  writer_.emplace(*plan_.report, section.input().name(), section.show_name);
  scanner_->begin_input(input_ = section.number);
  if (counter_) counter_->begin_input(input_);
  restart();
}

void LetterSearcher::restart() {
  next_offset_ = landmark_ = std::nullopt;
  if (best_) best_->clear();
}

LetterFindings LetterSearcher::search(const LetterBlock& block, uint64_t limit, Output& output) try {
  if (next_offset_ != block.letters.offset) take_over(block);
  next_offset_ = block.letters.end();

  LetterFindings findings;
  const std::vector<Record>& records = block.batch->records;
  if (plan_.selects_records()) findings.records.resize(records.size());
  last_found_ = {};
  size_t index = 0;
  scanner_->scan(block.letters, [&](std::span<const Hit> hits) {
    if (plan_.goal == Goal::kLog) {
      plan_.logger->write(output, input_, hits);
      return true;
    }
    if (plan_.goal == Goal::kCountHits && !plan_.circular && !plan_.rules.anchored && !best_) {
      findings.hits = std::min(limit, findings.hits + hits.size());
      return findings.hits < limit;
    }
    for (const Hit& hit : hits) {
      while (index + 1 < records.size() && records[index + 1].start <= hit.start) ++index;
      if (is_dropped(records[index], hit)) continue;
      if (plan_.selects_records()) {
        add_to_record(block, index, hit, findings);
        continue;
      }
      if (best_) {
        if (best_->record_start != records[index].start) findings.hits += release_best(output);
        if (findings.hits == limit) return false;
        hold_if_best(block, records[index], hit, limit - findings.hits);
        continue;
      }
      if (plan_.goal == Goal::kRows) write_row(block, records[index], hit, output);
      if (counter_) counter_->add(ids_.listed(hit.pattern));
      if (++findings.hits == limit) return false;
    }
    return true;
  });
  if (best_ && best_->count != 0) {
    const bool goes_on =
        !block.letters.last && !records.back().is_complete() && records.back().start == best_->record_start;
    if (!goes_on) findings.hits += release_best(output);
  }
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

bool LetterSearcher::is_dropped(const Record& record, const Hit& hit) const {
  if (plan_.circular) return hit.start >= record.end;  // in what the record repeats
  return plan_.rules.anchored &&
         (ids_.is_reverse(hit.pattern) ? hit.end != record.end : hit.start != record.start);
}

uint64_t LetterSearcher::count_differences(const LetterBlock& block, const Record& record, const Hit& hit) {
  texts_->select(block, record, hit);
  return texts_->count_mismatches();
}

void LetterSearcher::add_to_record(const LetterBlock& block, size_t index, const Hit& hit,
                                   LetterFindings& findings) {
  RecordHits& hits = findings.records[index];
  const auto differences =
      static_cast<uint32_t>(plan_.best ? count_differences(block, block.batch->records[index], hit) : 0);
  if (differences > hits.differences) return;
  const bool is_new_place = std::exchange(counted_end_, hit.end) != hit.end || differences < hits.differences;
  if (is_new_place) hits.add({1, differences});
  if (plan_.goal != Goal::kCountPatternRecords) return;
  const FoundPattern found{static_cast<uint32_t>(index), ids_.listed(hit.pattern), differences};
  if (std::exchange(last_found_, found) != found) findings.patterns.append_value(found);
}

void LetterSearcher::hold_if_best(const LetterBlock& block, const Record& record, const Hit& hit,
                                  uint64_t limit) {
  const uint64_t differences = count_differences(block, record, hit);
  if (differences < best_->differences) {
    best_->clear();
    best_->record_start = record.start;
    best_->differences = differences;
    landmark_.reset();
  }
  if (differences != best_->differences || best_->count == limit) return;
  ++best_->count;
  if (plan_.goal == Goal::kRows) write_row(block, record, hit, best_->rows);
  if (counter_) best_->patterns.append_value(ids_.listed(hit.pattern));
}

void LetterSearcher::write_row(const LetterBlock& block, const Record& record, const Hit& hit,
                               Output& output) {
  if (hit.end > record.end && plan_.shows_landmarks() &&
      std::exchange(landmark_, record.start) != record.start) {
    write_circular_landmark(output, block.batch->name(record), record.end - record.start);
  }
  HitTexts& texts = *texts_;
  texts.select(block, record, hit);
  const bool counts_mismatches =
      plan_.report->format != Format::kText && (plan_.rules.mismatches != 0 || plan_.rules.edits != 0);
  const SequenceRow row{.record = block.batch->name(record),
                        .start = hit.start - record.start,
                        .end = hit.end - record.start,
                        .reverse = texts.is_reverse(),
                        .number = uint64_t{index_of(texts.listed())} + 1,
                        .mismatches = counts_mismatches ? texts.count_mismatches() : 0};
  writer_->write(output, row, texts);
}

}  // namespace dmgrep
