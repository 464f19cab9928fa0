#include "overlap/text/document.h"

#include <algorithm>
#include <cassert>

namespace dmgrep {
namespace {

uint64_t eighths_of(uint64_t memory, uint64_t eighths) {
  return memory == Budget::kUnlimited ? memory : memory / 8 * eighths;
}

}  // namespace

// A text has no records or names, and a sequence only those and its form.
Document::Document(Detail detail, Budget& budget, uint64_t memory)
    : detail_(detail),
      budget_(budget),
      form_(budget, eighths_of(memory, detail == Detail::kOriginal ? 3 : 6)),
      original_(budget, eighths_of(memory, 3)),
      anchors_(budget, eighths_of(memory, 1)),
      line_ends_(budget, eighths_of(memory, 1)),
      records_(budget, eighths_of(memory, 1)),
      names_(budget, eighths_of(memory, 1)) {
  anchors_.push_back({0, 0});
}

uint64_t Document::anchor_after(uint64_t position) const {
  return anchors_.partition_point([&](const Anchor& anchor) { return anchor.position <= position; });
}

uint64_t Document::original_offset(uint64_t position) const {
  const uint64_t next = anchor_after(position);
  const Anchor anchor = anchors_[next - 1];
  return std::min(anchor.offset + (position - anchor.position),
                  next == anchors_.end() ? original_size_ : anchors_[next].offset);
}

Range Document::original_range(Range range) const {
  Range mapped{original_offset(range.begin), original_offset(range.end)};
  if (range.empty()) return mapped;
  const uint64_t at_end = anchor_after(range.end - 1);
  if (at_end != anchors_.end() && anchors_[at_end].position == range.end)
    mapped.end = anchors_[at_end].offset;
  if (!mapped.empty()) return mapped;
  // Folding added these bytes, so they take the place of a neighbour.
  return mapped.begin > original_.begin() ? Range{mapped.begin - 1, mapped.end}
                                          : Range{mapped.begin, mapped.end + 1};
}

uint64_t Document::line_at(uint64_t offset) const {
  return 1 + line_ends_.partition_point([&](uint64_t line_end) { return line_end < offset; });
}

Document::SequenceRecord Document::record(uint64_t number) const {
  const RecordEntry entry = records_[number];
  return {names_.text().string(entry.name), entry.letters};
}

Document::SequenceRecord Document::record_at(uint64_t position) const {
  return record(
      records_.partition_point([&](const RecordEntry& entry) { return entry.letters.end <= position; }));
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
  } else if (anchors_.end() - anchors_.begin() > 1 && anchors_[anchors_.end() - 2].position == position) {
    return anchors_.replace_back({position, offset});
  }
  anchors_.push_back({position, offset});
}

void Document::add_record(std::string_view name, Range letters) {
  const uint64_t name_begin = names_.end();
  names_.append(name);
  records_.push_back({letters, {name_begin, name_begin + name.size()}});
  records_end_ = std::min(letters.end + 1, form_.end());
}

void Document::release_before(uint64_t position) {
  // Waiting until a quarter can go keeps the moving linear.
  if (position <= form_.begin() || position - form_.begin() < (form_.end() - form_.begin()) / 4) return;
  const uint64_t offset = original_offset(position);
  form_.drop_before(position);
  if (detail_ == Detail::kOriginal) original_.drop_before(offset);
  anchors_.drop_before(anchor_after(position) - 1);
  line_ends_.drop_before(line_at(offset) - 1);
  const uint64_t records =
      records_.partition_point([&](const RecordEntry& entry) { return entry.letters.end < position; });
  if (records != records_.begin()) names_.drop_before(records_[records - 1].name.end);
  records_.drop_before(records);
}

void Document::clear() {
  std::apply([](auto&... each) { (each.clear(), ...); }, all_series());
  original_size_ = records_end_ = 0;
  anchors_.push_back({0, 0});
}

void Document::shrink(bool wholly) {
  std::apply([wholly](auto&... each) { (each.shrink(wholly), ...); }, all_series());
}

}  // namespace dmgrep
