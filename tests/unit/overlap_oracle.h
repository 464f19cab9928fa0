#pragma once

// Chunks, occurrences and shares straight from their definitions, and a check of the suffix vector against
// them.

#include <string>
#include <string_view>
#include <vector>

#include "overlap/index/chunk_scanner.h"
#include "overlap/index/coverage.h"
#include "overlap/index/occurrences.h"

namespace dmgrep::overlap_oracle {

struct Case {
  std::string_view text;
  std::vector<Range> segments;  // of `text`: in order, and not overlapping
  std::string_view other;
  uint32_t min_length = 1;
  uint32_t root_depth = 1;       // from 1 to min_length
  size_t block_size = SIZE_MAX;  // of `other` as it is streamed; at least 1
  bool is_sampled = false;       // the root depth must then be odd, and at least 11
};

inline std::vector<uint32_t> occurrences(const Case& given, std::string_view wanted, size_t most = SIZE_MAX) {
  std::vector<uint32_t> begins;
  for (const Range& segment : given.segments) {
    const std::string_view text = given.text.substr(0, segment.end);
    for (size_t at = segment.begin; begins.size() < most && (at = text.find(wanted, at)) != text.npos; ++at) {
      begins.push_back(at);
    }
  }
  return begins;
}

inline std::vector<Chunk> chunks(const Case& given) {
  std::vector<Chunk> found;
  for (size_t begin = 0, end = 0; begin < given.other.size(); ++begin) {
    const size_t reached = end = std::max(end, begin);
    while (end < given.other.size() &&
           !occurrences(given, given.other.substr(begin, end + 1 - begin), 1).empty()) {
      ++end;
    }
    if (end == reached || end - begin < given.min_length) continue;
    const std::string_view chunk = given.other.substr(begin, end - begin);
    found.push_back({begin, occurrences(given, chunk, 1).front(), chunk.size()});
  }
  return found;
}

inline Shares shares(const Case& given) {
  std::vector<bool> in_text(given.text.size());
  std::vector<bool> in_other(given.other.size());
  for (size_t at = 0; at + given.min_length <= given.other.size(); ++at) {
    for (const uint32_t begin : occurrences(given, given.other.substr(at, given.min_length))) {
      std::fill_n(in_text.begin() + begin, given.min_length, true);
      std::fill_n(in_other.begin() + static_cast<ptrdiff_t>(at), given.min_length, true);
    }
  }
  return {percentage(std::count(in_text.begin(), in_text.end(), true), in_text.size()),
          percentage(std::count(in_other.begin(), in_other.end(), true), in_other.size())};
}

// Each block is a copy that reaches back no further than the scanner says it reads.
inline std::vector<Chunk> streamed_chunks(const Case& given, const SuffixVector& index) {
  std::vector<Chunk> found;
  ChunkScanner scanner(index, given.min_length);
  for (size_t end = 0; end < given.other.size();) {
    end += std::min(given.block_size, given.other.size() - end);
    const size_t from = scanner.reading_from();
    const std::vector<char> block(given.other.begin() + from, given.other.begin() + end);
    scanner.scan({{block.data(), block.size()}, from}, end == given.other.size(),
                 [&](const Chunk& chunk) { found.push_back(chunk); });
  }
  return found;
}

// What the suffix vector gets wrong, or an empty string.
inline std::string disagreement(const Case& given) {
  Budget budget;
  const SuffixVector index(given.text, given.segments, {given.root_depth, given.is_sampled}, budget);
  const std::vector<Chunk> found = streamed_chunks(given, index);
  if (found != chunks(given)) return "chunks";

  const Occurrences all(index, given.min_length, budget);
  const RepeatLinks repeats(index, given.min_length, budget);
  ShareCounter counter(repeats, budget);
  Array<uint32_t> begins(budget, "the test");
  for (const Chunk& chunk : found) {
    counter.add(chunk);
    all.find(chunk, begins);
    if (!std::ranges::equal(begins,
                            occurrences(given, given.other.substr(chunk.other_begin, chunk.length)))) {
      return "occurrences";
    }
  }
  const Shares got = counter.shares(given.text.size(), given.other.size());
  const Shares want = shares(given);
  return got.file == want.file && got.other == want.other ? "" : "shares";
}

}  // namespace dmgrep::overlap_oracle
