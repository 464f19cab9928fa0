#include "overlap/document.h"

#include <algorithm>
#include <cassert>

namespace dmgrep {

Document::Document(Detail detail, Budget& budget) : detail_(detail), budget_(budget) {
  anchors_.push_back({0, 0});
}

uint64_t Document::bytes() const {
  return form_.bytes() + original_.bytes() + anchors_.bytes() + line_ends_.bytes() + records_.bytes() +
         names_.bytes();
}

uint64_t Document::bytes_per_form_byte() const {
  // The byte (1), the CRLF that it came from (2), its anchor (16) and its line end (8), rounded up.
  constexpr uint64_t kMost = 32;
  // Less than a KiB is too little to judge by.
  return detail_ == Detail::kForm ? 0 : std::min(bytes() / std::max<uint64_t>(form_.size(), kKiB), kMost);
}

const Document::Anchor* Document::anchor_after(uint64_t position) const {
  return std::ranges::upper_bound(anchors_, position, {}, &Anchor::position);
}

uint64_t Document::original_offset(uint64_t position) const {
  const Anchor* next = anchor_after(position);
  const uint64_t offset = next[-1].offset + (position - next[-1].position);
  return std::min(offset, next == anchors_.end() ? original_size_ : next->offset);
}

Range Document::original_range(Range range) const {
  Range mapped{original_offset(range.begin), original_offset(range.end)};
  if (range.empty()) return mapped;
  const Anchor* at_end = std::ranges::lower_bound(anchors_, range.end, {}, &Anchor::position);
  if (at_end != anchors_.end() && at_end->position == range.end) mapped.end = at_end->offset;
  if (!mapped.empty()) return mapped;
  // Folding added these bytes, so they take the place of a neighbour.
  return mapped.begin > original_.dropped ? Range{mapped.begin - 1, mapped.end}
                                          : Range{mapped.begin, mapped.end + 1};
}

uint64_t Document::line_at(uint64_t offset) const {
  return 1 + line_ends_.dropped + (std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin());
}

Document::SequenceRecord Document::record(size_t index) const {
  return {names_.slice().view(records_[index].name), records_[index].letters};
}

Document::SequenceRecord Document::record_at(uint64_t position) const {
  const auto is_before = [&](const RecordEntry& entry) { return entry.letters.end <= position; };
  return record(std::ranges::partition_point(records_, is_before) - records_.begin());
}

void Document::append_original(std::string_view bytes) {
  if (detail_ != Detail::kForm) {
    for (size_t at = bytes.find('\n'); at != std::string_view::npos; at = bytes.find('\n', at + 1)) {
      line_ends_.push_back(original_size_ + at);
    }
  }
  if (detail_ == Detail::kOriginal) original_.append(bytes);
  original_size_ += bytes.size();
}

void Document::add_anchor(uint64_t position, uint64_t offset) {
  if (detail_ == Detail::kForm) return;
  assert(position >= anchors_.back().position && offset >= anchors_.back().offset);
  if (offset - anchors_.back().offset != position - anchors_.back().position)
    anchors_.push_back({position, offset});
}

void Document::leave_out(uint64_t position, uint64_t offset) {
  if (detail_ == Detail::kForm) return;
  const Anchor last = anchors_.back();
  if (last.position != position) {
    anchors_.push_back({position, std::min(last.offset + (position - last.position), offset)});
  } else if (anchors_.size() > 1 && anchors_.end()[-2].position == position) {
    anchors_.pop_back();
  }
  anchors_.push_back({position, offset});
}

void Document::add_record(std::string_view name, Range letters) {
  const uint64_t name_begin = names_.slice().end();
  names_.append(name);
  records_.push_back({letters, {name_begin, name_begin + name.size()}});
}

void Document::release_before(uint64_t position) {
  // Waiting until a quarter can go keeps the moving linear.
  if (position <= form_.dropped || position - form_.dropped < form_.size() / 4) return;
  const uint64_t offset = original_offset(position);
  form_.drop(position - form_.dropped);
  if (detail_ == Detail::kOriginal) original_.drop(offset - original_.dropped);
  anchors_.drop(anchor_after(position) - 1 - anchors_.begin());
  line_ends_.drop(std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin());

  size_t records = 0;
  while (records < records_.size() && records_[records].letters.end < position) ++records;
  if (records != 0) names_.drop(records_[records - 1].name.end - names_.dropped);
  records_.drop(records);
}

void Document::clear() {
  std::apply([](auto&... each) { ((each.clear(), each.dropped = 0), ...); }, arrays());
  original_size_ = 0;
  anchors_.push_back({0, 0});
}

void Document::shrink_to_fit() {
  std::apply([](auto&... each) { (each.shrink_to_fit(), ...); }, arrays());
}

}  // namespace dmgrep
