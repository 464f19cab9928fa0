#pragma once

// The rows and shares of a stored pair from a list of all its matches, and a check of the parts, the repeats
// and the chains against them.

#include <algorithm>
#include <string>
#include <vector>

#include "io/value_reader.h"
#include "overlap/stored_comparison.h"

namespace dmgrep::stored_pair_oracle {

struct Side {
  std::string text;  // of A, C, G and T
  std::vector<Range> segments;
};

struct Case {
  Side file;
  Side others;  // each segment is an OTHER
  ComparisonRules rules;
  bool is_self = false;  // then `others` is not used
  bool all = false;
  uint64_t largest_part = UINT32_MAX;
  uint64_t memory = Budget::kUnlimited;  // for each text and list of segments
  unsigned threads = 1;

  const Side& scanned() const { return is_self ? file : others; }
  std::vector<Range> extents() const {
    return is_self ? std::vector{Range{0, file.text.size()}} : others.segments;
  }
};

// A match or a chain. On the reverse strand, places in the other text count down from -1 at its first byte.
struct Span {
  int64_t other, other_end, file, file_end, length;
  auto operator<=>(const Span&) const = default;
};

inline std::vector<Span> matches(const Case& given, Range ours, Range theirs, bool reverse, int64_t least) {
  const Range strand = reverse ? Range{-theirs.end, -theirs.begin} : theirs;
  const auto agree = [&](uint64_t file, uint64_t other) {
    if (file - ours.begin >= ours.size() || other - strand.begin >= strand.size()) return false;
    const char base = reverse ? complement(given.scanned().text[~other]) : given.scanned().text[other];
    return given.file.text[file] == base && (!given.is_self || file < (reverse ? ~other : other));
  };
  std::vector<Span> found;
  for (uint64_t other = strand.begin; other != strand.end; ++other) {
    for (uint64_t file = ours.begin; file != ours.end; ++file) {
      if (agree(file - 1, other - 1)) continue;
      int64_t length = 0;
      while (agree(file + length, other + length)) ++length;
      const auto [begin, place] = std::pair<int64_t, int64_t>(other, file);
      if (length >= least) found.push_back({begin, begin + length, place, place + length, length});
    }
  }
  return found;
}

// Cuts a byte at a time from the start of `later`, until it no longer overlaps.
inline int64_t gain(const Span& earlier, Span later, int64_t max_gap) {
  if (earlier.length < 12 || later.other <= earlier.other || later.file <= earlier.file) return 0;
  for (; later.length >= 12; ++later.other, ++later.file, --later.length) {
    const auto [least, most] = std::minmax({later.other - earlier.other_end, later.file - earlier.file_end});
    if (least >= 0) return most <= max_gap ? later.length : 0;
  }
  return 0;
}

// The best chain through each piece. Of equal ones, it is the widest in the other text, and the first in
// FILE.
inline std::vector<Span> chains(const std::vector<Span>& pieces, int64_t max_gap) {
  std::vector<Span> ending = pieces;
  std::vector<Span> starting = pieces;
  for (size_t at = 0; at < pieces.size(); ++at) {
    for (size_t from = 0; from < at; ++from) {
      const int64_t more = gain(pieces[from], pieces[at], max_gap);
      const Span chain{ending[from].other, 0, ending[from].file, 0, ending[from].length + more};
      const auto rank = [](const Span& span) { return std::tuple(span.length, -span.other, -span.file); };
      if (more != 0 && rank(chain) > rank(ending[at])) ending[at] = chain;
    }
  }
  for (size_t at = pieces.size(); at-- > 0;) {
    for (size_t to = at + 1; to < pieces.size(); ++to) {
      const int64_t more = gain(pieces[at], pieces[to], max_gap);
      Span chain = starting[to];
      chain.length += pieces[at].length + more - pieces[to].length;
      const auto rank = [](const Span& span) {
        return std::tuple(span.length, span.other_end, -span.file_end);
      };
      if (more != 0 && rank(chain) > rank(starting[at])) starting[at] = chain;
    }
    ending[at] = {ending[at].other, starting[at].other_end, ending[at].file, starting[at].file_end,
                  ending[at].length + starting[at].length - pieces[at].length};
  }
  return ending;
}

struct Result {
  std::vector<Chunk> rows;
  std::vector<uint64_t> covered;  // of each OTHER and of FILE by it, and at last of FILE by any
};

inline std::vector<Chunk> outermost(std::vector<Chunk> found, bool all) {
  std::sort(found.begin(), found.end(), is_reported_before);
  std::vector<Chunk> rows;
  for (const Chunk& chunk : found) {
    const auto hides = [&](const Chunk& row) {
      if (all && row.has_place_of(chunk) && row.length == chunk.length) return row == chunk;
      return row.reverse == chunk.reverse &&
             intersection(row.in_other(), chunk.in_other()) == chunk.in_other();
    };
    if (std::none_of(rows.rbegin(), rows.rend(), hides)) rows.push_back(chunk);
  }
  return rows;
}

// Chains take quadratic time here, so with too many pieces there is no result.
inline std::optional<Result> expected(const Case& given) {
  const auto least = static_cast<int64_t>(given.rules.min_length);
  Result result;
  std::vector<bool> by_any(given.file.text.size());
  bool is_too_slow = false;
  for (const Range extent : given.extents()) {
    std::vector<bool> in_file(by_any.size());
    std::vector<bool> in_other(given.scanned().text.size());
    const auto add = [&](Range ours, Range theirs, bool reverse) {
      const auto pieces =
          matches(given, ours, theirs, reverse, given.rules.max_gap ? std::min<int64_t>(least, 12) : least);
      is_too_slow |= given.rules.max_gap && pieces.size() > 600;
      if (is_too_slow) return;
      const auto through =
          given.rules.max_gap ? chains(pieces, static_cast<int64_t>(*given.rules.max_gap)) : pieces;
      for (size_t at = 0; at < pieces.size(); ++at) {
        const auto [other, other_end, file, file_end, length] = through[at];
        if (length < least) continue;
        const auto size = [](int64_t value) { return static_cast<uint64_t>(value); };
        result.rows.push_back({size(reverse ? -other_end : other), size(file), size(length), reverse,
                               size(other_end - other - length), size(file_end - file - length)});
        const Span& piece = pieces[at];
        std::fill_n(in_other.begin() + (reverse ? -piece.other_end : piece.other), piece.length, true);
        if (given.is_self) continue;
        std::fill_n(in_file.begin() + piece.file, piece.length, true);
        std::fill_n(by_any.begin() + piece.file, piece.length, true);
      }
    };
    for (const Range theirs : given.is_self ? given.file.segments : std::vector{extent}) {
      for (const Range ours : given.file.segments)
        visit_strands(given.rules.strands, [&](bool reverse) { add(ours, theirs, reverse); });
    }
    result.covered.push_back(std::count(in_other.begin(), in_other.end(), true));
    result.covered.push_back(std::count(in_file.begin(), in_file.end(), true));
  }
  if (is_too_slow) return std::nullopt;
  // It is worked out only where it differs from the one OTHER's.
  if (given.extents().size() > 1) result.covered.push_back(std::count(by_any.begin(), by_any.end(), true));
  result.rows = outermost(result.rows, given.all);
  return result;
}

inline Result actual(const Case& given) {
  Budget budget;
  struct Stored {
    Stored(const Side& side, const Case& given, Budget& budget)
        : text(budget, given.memory), segments(budget, given.memory) {
      for (const char base : side.text) text.push_back(base);
      for (const Range segment : side.segments) segments.add(segment, given.rules.min_length);
    }
    Series<char> text;
    SegmentList segments;
  };
  const Stored file(given.file, given, budget);
  const Stored others(given.scanned(), given, budget);
  const std::vector<Range> extents = given.extents();
  const RunOptions options;
  ThreadPool threads(given.threads);
  Progress progress;
  StringOutput output;
  const FoundChunks found = compare_stored({{file.text.text(), file.segments},
                                            {others.text.text(), others.segments},
                                            extents,
                                            given.is_self,
                                            given.all,
                                            {},
                                            given.largest_part},
                                           given.rules, {options, budget, threads, progress, output});
  Result result;
  for (ValueReader<Chunk> rows(found.rows); rows.peek() != nullptr; rows.skip())
    result.rows.push_back(*rows.peek());
  for (const FoundChunks::OfOther& other : found.of_other)
    result.covered.insert(result.covered.end(), {other.in_other, other.in_file});
  if (extents.size() > 1) result.covered.push_back(found.in_file_by_any);
  return result;
}

// Turns any bytes into bases.
inline std::string as_bases(std::string text) {
  for (char& byte : text) byte = "ATCG"[byte & 3];
  return text;
}

}  // namespace dmgrep::stored_pair_oracle
