#include "search/text/block_reader.h"

#include <algorithm>
#include <vector>

#include "base/bytes.h"
#include "match/line_error.h"
#include "run/stopwatch.h"

namespace dmgrep {
namespace {

// Enough for most lines that cross from one block to the next, and free of charge.
constexpr size_t kLeastLookbehind = 4 * kKiB;
constexpr size_t kShortRead = 4 * kKiB;  // when a line end is probably near

}  // namespace

BlockReader::BlockReader(size_t lookbehind, char line_end, Nuls nuls, Budget& budget)
    : lookbehind_(std::max(lookbehind, kLeastLookbehind)),
      line_end_(line_end),
      nuls_(nuls),
      window_(lookbehind_, budget, kBlockSize) {}

uint64_t BlockReader::start(Section& section, uint64_t offset) {
  section_ = &section;
  start_ = position_ = offset;
  lines_ = 0;
  gave_up_at_ = binary_from_ = kNowhere;
  failure_ = nullptr;
  cut_short_ = false;
  if (!section.is_whole()) section.seek(offset);
  window_.reset(offset);
  return offset;
}

uint64_t BlockReader::open_bytes(Section& section, uint64_t before, uint64_t after) {
  finishes_line_ = false;
  end_ = section.end == Section::kToEnd ? kNowhere : section.end + after;
  return start(section, section.begin - std::min(section.begin, before));
}

uint64_t BlockReader::open_lines(Section& section) {
  start(section, first_line_start(section));
  end_ = section.end;
  finishes_line_ = position_ < end_;
  // Threads learn of earlier NULs from each other, but a shard has to look for itself.
  if (nuls_ == Nuls::kEndLinesAndMarkBinary && !section.is_whole() &&
      (section.opens_shard || section.begin == 0) &&
      has_nul_before(std::max<uint64_t>(position_, kHeadBytes))) {
    binary_from_ = 0;
  }
  return position_;
}

uint64_t BlockReader::first_line_start(Section& section) {
  if (section.begin == 0) return 0;
  const std::span<char> space = window_.space();
  RangeSource range(section.input(), section.begin - 1, section.end);
  for (size_t wanted = kShortRead; const size_t count = range.read(space.first(wanted));
       wanted = space.size()) {
    const size_t found = std::string_view(space.data(), count).find(line_end_);
    if (found != std::string_view::npos) return range.position() - count + found + 1;
  }
  return range.position();
}

bool BlockReader::has_nul_before(uint64_t end) {
  const std::span<char> space = window_.space();
  RangeSource range(section_->input(), 0, end);
  while (const size_t count = range.read(space)) {
    if (std::string_view(space.data(), count).find('\0') != std::string_view::npos) return true;
  }
  return false;
}

Block BlockReader::next() {
  const std::span<char> space = window_.space();
  bool last = false;
  const size_t count = failure_ ? 0 : read_block(space, last);
  cut_short_ = failure_ && count == 0;
  if (nuls_ != Nuls::kAreText) end_lines_at_nuls(space.first(count));
  position_ += count;
  return window_.commit(count, last || count == 0);
}

bool BlockReader::scan(Scanner& scanner, Block& block, HitSink sink) try {
  const bool goes_on = cut_short_ ? scanner.scan_cut_short(block, sink) : scanner.scan(block, sink);
  if (counts_lines_) lines_ += count_byte(block.view(), line_end_);
  return goes_on;
} catch (const LineError& error) {
  gave_up_at_ = error.offset;
  block = block.slice(block.offset, std::max(block.offset, error.offset));
  block.last = cut_short_ = true;
  const uint64_t line = count_earlier_lines() + lines_ + count_byte(block.view(), line_end_) + 1;
  failure_ = std::make_exception_ptr(
      InputError::refusal(section_->input().name() + ':' + std::to_string(line), error.what()));
  return false;
}

uint64_t BlockReader::count_earlier_lines() {
  if (start_ == 0) return 0;
  std::vector<char> buffer(Window::kBlockSize);
  RangeSource range(section_->input(), 0, start_);
  uint64_t lines = 0;
  while (const size_t count = range.read(buffer)) lines += count_byte({buffer.data(), count}, line_end_);
  return lines;
}

void BlockReader::check() const {
  if (cut_short_) std::rethrow_exception(failure_);
}

size_t BlockReader::read_block(std::span<char> space, bool& last) {
  try {
    if (end_ != kNowhere) return read_range(space, last);
    return position_ == 0 && nuls_ == Nuls::kEndLinesAndMarkBinary ? read_head(space) : section_->read(space);
  } catch (const InputError&) {
    failure_ = std::current_exception();
    return 0;
  }
}

size_t BlockReader::read_head(std::span<char> space) {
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

size_t BlockReader::read_range(std::span<char> space, bool& last) {
  if (position_ >= end_ && !finishes_line_) return 0;
  const uint64_t wanted =
      position_ < end_ ? end_ - position_ : std::max<uint64_t>(position_ - end_, kShortRead);
  const size_t count = section_->read(space.first(std::min<uint64_t>(wanted, space.size())));
  if (position_ + count < end_ || !finishes_line_) return count;
  const size_t found =
      std::string_view(space.data(), count).find(line_end_, position_ < end_ ? count - 1 : 0);
  last = found != std::string_view::npos;
  return last ? found + 1 : count;
}

void BlockReader::end_lines_at_nuls(std::span<char> bytes) {
  const size_t first = std::string_view(bytes.data(), bytes.size()).find('\0');
  if (first == std::string_view::npos) return;
  std::ranges::replace(bytes.subspan(first), '\0', line_end_);
  if (nuls_ != Nuls::kEndLinesAndMarkBinary || binary_from_ != kNowhere) return;
  binary_from_ = position_ == 0 && first < kHeadBytes ? 0 : position_ + first;
}

}  // namespace dmgrep
