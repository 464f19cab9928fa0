#include "search/sequence/letter_feed.h"

#include <algorithm>

namespace dmgrep {
namespace {

// How far back from a block a hit can lie and still be shown from memory.
uint64_t reach(const SequencePlan& plan) {
  return plan.delays_hits() ? SequencePlan::kMaxSeam : std::min(plan.longest_motif, SequencePlan::kMaxSeam);
}

// Letters at the end of an open record wait for a hit's flank, or to show whether they are the record's last.
uint64_t waiting_letters(const SequencePlan& plan) {
  return std::max<uint64_t>(plan.flank(), plan.rules.anchored ? 1 : 0);
}

// Expressions need no history beside a short record that waits whole.
uint64_t most_held_back(const SequencePlan& plan) {
  return waiting_letters(plan) + (plan.holds_best_rows() ? SequencePlan::kMaxSeam : 0);
}

size_t folded_history(const SequencePlan& plan) {
  return std::max<uint64_t>(plan.matcher->lookbehind(), reach(plan)) + most_held_back(plan);
}

size_t spelled_history(const SequencePlan& plan) { return plan.flank() + reach(plan) + most_held_back(plan); }

}  // namespace

LetterFeed::LetterFeed(const SequencePlan& plan, Section& section, Budget& budget)
    : plan_(plan),
      begin_(section.begin),
      end_(section.is_whole() || section.end >= section.input().size() ? Section::kToEnd : section.end),
      splits_records_(!plan.selects_records() && !plan.keeps_records_whole() && !plan.circular && !plan.ids &&
                      plan.has_short_seams()),
      reader_(section, section.input().name()),
      folded_window_(folded_history(plan), budget) {
  if (begin_ != 0) section.seek(0);
  if (plan.circular) {
    const uint64_t overlap = plan.delays_hits() ? UINT64_MAX : std::max<uint64_t>(plan.longest_motif, 1) - 1;
    source_ = &circular_.emplace(reader_, overlap);
  }
  if (plan.ids)
    source_ = &headers_.emplace(reader_,
                                plan.expressions ? HeaderSource::Shown::kWhole : HeaderSource::Shown::kIds);
  block_.batch = &batch_;
  if (!plan.shows_letters()) return;
  spelled_window_.emplace(spelled_history(plan), budget);
  if (plan.delays_hits() || !plan.has_short_seams()) block_.earlier_letters = &open_record_.emplace();
}

uint64_t LetterFeed::charge_for(const SequencePlan& plan) {
  return Window::charge_for(reach(plan) + most_held_back(plan) +
                            (plan.shows_letters() ? spelled_history(plan) : 0));
}

const LetterBlock* LetterFeed::next() {
  while (!ended_) {
    const uint64_t from = ready_;
    if (!read_batch()) break;
    ready_ = ready_position();
    block_.letters = folded_.slice(from, ready_);
    if (!(splits_records_ ? trim_to_letters() : trim_to_records())) continue;

    const Block& letters = block_.letters;
    const auto is_between_records = [&](uint64_t position) {
      return position == 0 || *letters.at(position - 1) == kRecordSeparator;
    };
    block_.stands_alone = plan_.has_short_seams() && !(plan_.shows_landmarks() && splits_circle()) &&
                          (!plan_.keeps_records_whole() ||
                           (is_between_records(letters.offset) && is_between_records(letters.end())));
    block_.seam = is_between_records(letters.offset) ? 0 : std::min(letters.history, reach(plan_));
    return &block_;
  }
  if (failure_) std::rethrow_exception(failure_);
  return nullptr;
}

// Whether the hits that cross a record's origin may be spread over this block and another. One searcher must
// then see both, to write the record's landmark once.
bool LetterFeed::splits_circle() const {
  if (batch_.records.empty()) return false;
  const Record& last = batch_.records.back();
  return batch_.records.front().end <= block_.letters.offset ||
         (last.end != Record::kOpen && !last.is_complete());
}

bool LetterFeed::read_batch() {
  if (open_record_) store_open_record();
  std::span<char> room = folded_window_.space();
  if (splits_records_) {  // no batch may straddle an end of the section
    if (text_position_ >= end_) return false;
    const uint64_t boundary = text_position_ < begin_ ? begin_ : end_;
    room = room.first(std::min<uint64_t>(room.size(), boundary - text_position_));
  }
  char* spelled = spelled_window_ ? spelled_window_->space().data() : room.data();
  const size_t size = read_letters({spelled, room.size()});
  if (!plan_.ids) fold_letters({spelled, size}, plan_.rules.alphabet, room.data());
  folded_ = folded_window_.commit(size, ended_);
  if (spelled_window_) block_.spelled = spelled_window_->commit(size);
  text_position_ = batch_.text_offset + batch_.text.size();
  return true;
}

// Damage ends the stream with one more batch, for the letters that were held back.
size_t LetterFeed::read_letters(std::span<char> room) {
  try {
    const size_t size = source_->read(room, batch_);
    ended_ = batch_.last;
    return size;
  } catch (const InputError&) {
    failure_ = std::current_exception();
    ended_ = true;
    std::erase_if(batch_.records, [](const Record& record) { return record.is_complete(); });
    batch_.text = {};
    batch_.text_offset = text_position_;
    return 0;
  }
}

uint64_t LetterFeed::ready_position() const {
  if (ended_ || batch_.records.empty() || batch_.records.back().is_complete()) return folded_.end();
  const uint64_t length = folded_.end() - batch_.records.back().start;
  if (plan_.keeps_records_whole() && length < SequencePlan::kMaxSeam) return batch_.records.back().start;
  return folded_.end() - std::min(length, waiting_letters(plan_));
}

void LetterFeed::store_open_record() {
  const Block& spelled = block_.spelled;
  const bool is_open = !batch_.records.empty() && !batch_.records.back().is_complete();
  const uint64_t start = is_open ? batch_.records.back().start : spelled.end();
  if (start >= spelled.offset) open_record_->clear();
  open_record_->append(spelled.slice(std::max(start, spelled.offset), spelled.end()).view());
}

bool LetterFeed::trim_to_letters() { return batch_.text_offset >= begin_; }

bool LetterFeed::trim_to_records() {
  std::vector<Record>& records = batch_.records;
  const auto first = std::ranges::lower_bound(records, begin_, {}, &Record::text_start);
  const auto after = std::ranges::lower_bound(records, end_, {}, &Record::text_start);
  const bool is_ours = first != after || (records.empty() && text_position_ > begin_);
  if (first != after) {
    const Block& letters = block_.letters;
    block_.letters = letters.slice(std::max(letters.offset, first->start),
                                   after == records.end() ? letters.end() : after->start);
  }
  if (after != records.end()) ended_ = true;
  records.erase(after, records.end());
  if (is_ours) records.erase(records.begin(), std::min(first, records.end()));
  return is_ours;
}

}  // namespace dmgrep
