#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <span>
#include <string_view>

namespace dmgrep {

// The positions from `begin` up to, but not including, `end`.
struct Range {
  uint64_t begin = 0;
  uint64_t end = 0;

  uint64_t size() const { return end - begin; }
  bool empty() const { return begin == end; }
  bool contains(Range inner) const { return begin <= inner.begin && inner.end <= end; }
  bool operator==(const Range&) const = default;
};

// Empty if they do not overlap.
inline Range intersection(Range one, Range other) {
  const uint64_t end = std::min(one.end, other.end);
  return {std::min(std::max(one.begin, other.begin), end), end};
}

inline uint64_t total_size(std::span<const Range> ranges) {
  uint64_t total = 0;
  for (const Range& range : ranges) total += range.size();
  return total;
}

// Where a record starts, and how much comes before it.
struct RecordPlace {
  uint64_t offset = 0;
  uint64_t records = 0;
  uint64_t lines = 0;
};

// The part of a longer text that is in memory, addressed by positions in the whole.
struct TextSlice {
  std::string_view bytes;
  uint64_t offset = 0;  // of bytes[0]

  uint64_t end() const { return offset + bytes.size(); }
  const char* at(uint64_t position) const { return bytes.data() + (position - offset); }
  std::string_view view(Range range) const {
    assert(offset <= range.begin && range.begin <= range.end && range.end <= end());
    return {at(range.begin), range.size()};
  }
};

// Measures the union of ranges that arrive in order of their beginnings.
struct Cover {
  uint64_t reached = 0;
  uint64_t total = 0;

  void add(Range range) {
    if (range.end <= reached) return;
    total += range.end - std::max(range.begin, reached);
    reached = range.end;
  }
};

}  // namespace dmgrep
