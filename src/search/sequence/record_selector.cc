#include "search/sequence/record_selector.h"

#include <algorithm>

#include "io/value_reader.h"
#include "search/sequence/record_files.h"

namespace dmgrep {

RecordSelector::RecordSelector(const SequencePlan& plan, Section& section, Budget& budget, uint64_t& selected)
    : plan_(plan),
      section_(section),
      selected_(selected),
      prints_(plan.goal == SequencePlan::Goal::kRecords),
      patterns_(budget, "a record's motifs") {
  if (plan.goal == SequencePlan::Goal::kCountPatternRecords)
    counter_.emplace(*plan.counts).begin_input(section.number);
}

void RecordSelector::take(const RecordBatch& batch, const LetterFindings& findings) {
  ValueReader<FoundPattern> patterns(findings.patterns);
  // The findings are empty if the search of the block has failed.
  for (size_t index = 0; index < findings.records.size() && selected_ < plan_.limit; ++index) {
    const Record& record = batch.records[index];
    hits_.add(findings.records[index]);
    for (; counter_ && patterns.peek() != nullptr && patterns.peek()->record == index; patterns.skip())
      add_pattern(*patterns.peek());
    if (prints_) texts_[mate_].latest = batch.text_of(record);
    if (!record.is_complete()) break;
    has_hits_ |= has_enough_hits(record);
    hits_ = {};
    if (plan_.paired && mate_ == 0) {
      first_name_ = batch.name(record);
      mate_ = 1;
      continue;
    }
    if (plan_.paired) check_mates(batch.name(record));
    conclude();
  }
  if (prints_) hold_texts();
  if (mate_ == 0) return;
  first_name_ = held_name_ = std::string(first_name_);
  if (batch.last) {
    throw InputError(
        section_.input().name(),
        "ends without a mate for record " + std::to_string(2 * concluded_ + 1) + ", '" + held_name_ + "'");
  }
}

void RecordSelector::add_pattern(const FoundPattern& found) {
  if (found.differences > patterns_differences_) return;
  if (found.differences < std::exchange(patterns_differences_, found.differences)) patterns_.clear();
  constexpr size_t kFewPatterns = 256;
  if (patterns_.size() >= 2 * distinct_patterns_ + kFewPatterns) drop_repeated_patterns();
  patterns_.push_back(found.pattern);
}

void RecordSelector::drop_repeated_patterns() {
  std::sort(patterns_.begin(), patterns_.end());
  distinct_patterns_ = std::unique(patterns_.begin(), patterns_.end()) - patterns_.begin();
  patterns_.resize(distinct_patterns_);
}

bool RecordSelector::has_enough_hits(const Record& record) const {
  if (hits_.places < plan_.min_hits.count) return false;
  if (plan_.min_hits.percent == 0) return true;
  const uint64_t length = record.end - record.start;
  const uint64_t places = plan_.circular ? length : length + 1 - std::min(length, plan_.shortest_hit);
  // The quotient rounds as the percentage did when it was read, so a share that equals it is enough.
  return static_cast<double>(100 * hits_.places) / static_cast<double>(places) >= plan_.min_hits.percent;
}

void RecordSelector::check_mates(std::string_view second_name) const {
  if (pair_name(second_name) == pair_name(first_name_)) return;
  throw InputError(section_.input().name(),
                   "record " + std::to_string(2 * concluded_ + 2) + ", '" + std::string(second_name) +
                       "', is no mate of '" + std::string(first_name_) +
                       "' before it; a single input to --paired must be interleaved");
}

void RecordSelector::conclude() {
  const bool is_selected = std::exchange(has_hits_, false) != plan_.report->invert;
  selected_ += is_selected ? 1 : 0;
  ++concluded_;
  for (size_t mate = 0; prints_ && mate <= mate_; ++mate) {
    Text& text = texts_[mate];
    if (is_selected) print(text);
    text.latest = {};
    if (text.earlier.size() != 0) text.earlier.clear();
  }
  mate_ = 0;
  if (patterns_.empty()) return;
  drop_repeated_patterns();
  for (const PatternId pattern : patterns_) {
    if (is_selected) counter_->add(pattern);
  }
  patterns_.clear();
  patterns_differences_ = UINT32_MAX;
}

// A file's last record may lack its line end, without which the next would be joined to it.
void RecordSelector::print(const Text& text) {
  Output& output = section_.output();
  const uint64_t earlier = text.earlier.size();
  const char last_byte = text.latest.empty() ? text.earlier.value_at<char>(earlier - 1) : text.latest.back();
  const std::string_view line_end = last_byte == '\n' || last_byte == '\r' ? "" : "\n";
  if (plan_.sizes_mates) output.write(bytes_of(MateSize{earlier + text.latest.size() + line_end.size()}));
  if (earlier != 0) output.write_range(text.earlier, 0, earlier);
  output.write(text.latest);
  output.write(line_end);
  if (plan_.report->line_buffered) output.flush();
}

void RecordSelector::hold_texts() {
  const bool is_dropped =
      plan_.report->invert && (has_hits_ || (plan_.min_hits.is_any() && hits_.places != 0));
  for (Text& text : texts_) {
    if (!is_dropped) text.earlier.append(text.latest);
    text.latest = {};
  }
}

}  // namespace dmgrep
