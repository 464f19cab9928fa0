#include "search/text/section_text.h"

#include <algorithm>

#include "run/stopwatch.h"

namespace dmgrep {
namespace {

constexpr size_t kShortRead = 4 * kKiB;  // when a line end is probably near

}  // namespace

uint64_t SectionText::start(Section& section, uint64_t offset) {
  section_ = &section;
  position_ = offset;
  binary_from_ = kNowhere;
  failure_ = nullptr;
  if (!section.is_whole()) section.seek(offset);
  return offset;
}

uint64_t SectionText::open_bytes(Section& section, uint64_t before, uint64_t after) {
  finishes_line_ = false;
  end_ = section.end == Section::kToEnd ? kNowhere : section.end + after;
  return start(section, section.begin - std::min(section.begin, before));
}

uint64_t SectionText::open_lines(Section& section, std::span<char> scratch) {
  start(section, first_line_start(section, scratch));
  end_ = section.end;
  finishes_line_ = position_ < end_;
  // Threads learn of earlier NULs from each other, but a shard has to look for itself.
  if (nuls_ == Nuls::kEndLinesAndMarkBinary && !section.is_whole() &&
      (section.opens_shard || section.begin == 0) &&
      has_nul_before(std::max<uint64_t>(position_, kHeadBytes), scratch)) {
    binary_from_ = 0;
  }
  return position_;
}

void SectionText::move_to(uint64_t begin, uint64_t end) {
  section_->seek(position_ = begin);
  end_ = end;
  finishes_line_ = false;
}

uint64_t SectionText::first_line_start(Section& section, std::span<char> scratch) const {
  if (section.begin == 0) return 0;
  RangeSource range(section.input(), section.begin - 1, section.end);
  for (size_t wanted = kShortRead; const size_t count = range.read(scratch.first(wanted));
       wanted = scratch.size()) {
    const size_t found = std::string_view(scratch.data(), count).find(line_end_);
    if (found != std::string_view::npos) return range.position() - count + found + 1;
  }
  return range.position();
}

bool SectionText::has_nul_before(uint64_t end, std::span<char> scratch) {
  RangeSource range(section_->input(), 0, end);
  while (const size_t count = range.read(scratch)) {
    if (std::string_view(scratch.data(), count).find('\0') != std::string_view::npos) return true;
  }
  return false;
}

size_t SectionText::read(std::span<char> buffer) {
  if (failure_) std::rethrow_exception(failure_);
  size_t count = 0;
  try {
    const bool is_head = position_ == 0 && nuls_ == Nuls::kEndLinesAndMarkBinary;
    count = end_ != kNowhere ? read_range(buffer) : is_head ? read_head(buffer) : section_->read(buffer);
  } catch (const InputError&) {
    failure_ = std::current_exception();
    throw;
  }
  if (nuls_ != Nuls::kAreText) end_lines_at_nuls(buffer.first(count));
  position_ += count;
  return count;
}

size_t SectionText::read_head(std::span<char> space) {
  size_t filled = section_->read(space);
  const Stopwatch waiting;
  try {
    for (size_t count = filled; count != 0 && filled < kHeadBytes; filled += count) {
      if (!section_->wait_for_bytes(waiting.seconds())) break;
      count = section_->read(space.subspan(filled));
      if (count == 0) end_ = filled;
    }
  } catch (const InputError&) {
    failure_ = std::current_exception();
  }
  finishes_line_ = false;
  return filled;
}

size_t SectionText::read_range(std::span<char> space) {
  if (position_ >= end_ && !finishes_line_) return 0;
  const uint64_t wanted =
      position_ < end_ ? end_ - position_ : std::max<uint64_t>(position_ - end_, kShortRead);
  const size_t count = section_->read(space.first(std::min<uint64_t>(wanted, space.size())));
  if (position_ + count < end_ || !finishes_line_) return count;
  const size_t found =
      std::string_view(space.data(), count).find(line_end_, position_ < end_ ? count - 1 : 0);
  finishes_line_ = found == std::string_view::npos;
  return finishes_line_ ? count : found + 1;
}

void SectionText::end_lines_at_nuls(std::span<char> bytes) {
  const size_t first = std::string_view(bytes.data(), bytes.size()).find('\0');
  if (first == std::string_view::npos) return;
  if (replaces_nuls_) std::ranges::replace(bytes.subspan(first), '\0', line_end_);
  if (nuls_ != Nuls::kEndLinesAndMarkBinary || binary_from_ != kNowhere) return;
  binary_from_ = position_ == 0 && first < kHeadBytes ? 0 : position_ + first;
}

}  // namespace dmgrep
