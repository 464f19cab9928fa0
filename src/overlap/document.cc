#include "overlap/document.h"

#include <algorithm>

namespace dmgrep {
namespace {

constexpr const char* kDocumentMemory = "the text being compared";

template <class T>
void drop_front(Array<T>& array, size_t count) {
  if (count == 0) return;
  std::copy(array.begin() + count, array.end(), array.begin());
  array.resize(array.size() - count);
}

}  // namespace

Document::Document(Detail detail, Budget& budget)
    : detail_(detail),
      form_(budget, kDocumentMemory),
      original_(budget, kDocumentMemory),
      anchors_(budget, kDocumentMemory),
      line_ends_(budget, kDocumentMemory),
      records_(budget, kDocumentMemory),
      names_(budget, kDocumentMemory) {
  anchors_.push_back({0, 0});
}

uint64_t Document::bytes() const {
  return form_.bytes() + original_.bytes() + anchors_.bytes() + line_ends_.bytes() + records_.bytes() +
         names_.bytes();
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
  const Range mapped{original_offset(range.begin), original_offset(range.end)};
  if (mapped.size() != 0 || range.size() == 0) return mapped;
  // Folding added these bytes, so they take the place of a neighbour.
  return mapped.begin > original_offset_ ? Range{mapped.begin - 1, mapped.end}
                                         : Range{mapped.begin, mapped.end + 1};
}

uint64_t Document::line_at(uint64_t offset) const {
  return 1 + released_lines_ + (std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin());
}

Document::SequenceRecord Document::record(size_t index) const {
  const TextSlice names{{names_.data(), names_.size()}, names_offset_};
  return {names.view(records_[index].name), records_[index].letters};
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
  if (offset - anchors_.back().offset != position - anchors_.back().position)
    anchors_.push_back({position, offset});
}

void Document::add_record(std::string_view name, Range letters) {
  const uint64_t name_begin = names_offset_ + names_.size();
  names_.append(name);
  records_.push_back({letters, {name_begin, name_begin + name.size()}});
}

void Document::release_before(uint64_t position) {
  // Waiting until a quarter can go keeps the moving linear.
  if (position <= form_offset_ || position - form_offset_ < form_.size() / 4) return;
  const uint64_t offset = original_offset(position);
  drop_front(form_, position - std::exchange(form_offset_, position));
  if (detail_ == Detail::kOriginal) drop_front(original_, offset - std::exchange(original_offset_, offset));
  drop_front(anchors_, anchor_after(position) - 1 - anchors_.begin());

  const size_t lines = std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin();
  drop_front(line_ends_, lines);
  released_lines_ += lines;

  size_t records = 0;
  while (records < records_.size() && records_[records].letters.end < position) ++records;
  if (records == 0) return;
  const uint64_t names_end = records_[records - 1].name.end;
  drop_front(names_, names_end - std::exchange(names_offset_, names_end));
  drop_front(records_, records);
}

void Document::clear() {
  form_.clear();
  original_.clear();
  anchors_.clear();
  anchors_.push_back({0, 0});
  line_ends_.clear();
  records_.clear();
  names_.clear();
  form_offset_ = original_offset_ = original_size_ = released_lines_ = names_offset_ = 0;
}

void Document::shrink_to_fit() {
  form_.shrink_to_fit();
  original_.shrink_to_fit();
  anchors_.shrink_to_fit();
  line_ends_.shrink_to_fit();
  records_.shrink_to_fit();
  names_.shrink_to_fit();
}

}  // namespace dmgrep
