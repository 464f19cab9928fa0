#include "io/source.h"

#include <algorithm>
#include <array>

namespace dmgrep {

size_t read_fully(Source& source, std::span<char> buffer) {
  size_t filled = 0;
  while (filled < buffer.size()) {
    const size_t count = source.read(buffer.subspan(filled));
    if (count == 0) break;
    filled += count;
  }
  return filled;
}

size_t CountedSource::read(std::span<char> buffer) {
  if (count_ == limit_) return 0;
  const size_t count = source_.read(buffer.first(std::min<uint64_t>(buffer.size(), limit_ - count_)));
  count_ += count;
  return count;
}

void visit_blocks(const Storage& storage, Range range, TextVisitor visit) {
  std::array<char, 16384> block;
  RangeSource source(storage, range.begin, range.end);
  while (const size_t count = source.read(block)) visit({block.data(), count});
}

size_t Slice::read_at(uint64_t offset, std::span<char> buffer) const {
  if (offset >= size_) return 0;
  return whole_.read_at(begin_ + offset, buffer.first(std::min<uint64_t>(buffer.size(), size_ - offset)));
}

size_t RangeSource::read(std::span<char> buffer) {
  if (position_ >= end_) return 0;
  const size_t count =
      storage_.read_at(position_, buffer.first(std::min<uint64_t>(buffer.size(), end_ - position_)));
  position_ += count;
  return count;
}

}  // namespace dmgrep
