#pragma once

// The rows and shares of a stored pair from a list of all its matches, and a check of the parts, the repeats
// and the chains against them.

#include <algorithm>
#include <string>
#include <vector>

#include "io/value_reader.h"
#include "overlap/pair/stored_comparison.h"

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

// How many bytes must be cut from between two pieces for them to be neighbours.
inline std::optional<int64_t> overlap(const Span& earlier, const Span& later, int64_t max_gap) {
  for (int64_t cut = 0; cut < std::min(earlier.length, later.length); ++cut) {
    const auto [least, most] =
        std::minmax({later.other + cut - earlier.other_end, later.file + cut - earlier.file_end});
    if (least >= 0) return most <= max_gap ? std::optional(cut) : std::nullopt;
  }
  return std::nullopt;
}

// Of equal chains, the best is the widest in the other text, and the first in FILE.
inline auto rank_of(const Span& chain, bool forwards) {
  return forwards ? std::tuple(chain.length, -chain.other, -chain.file)
                  : std::tuple(chain.length, chain.other_end, -chain.file_end);
}

// For each piece, and each number of bytes that it may lose on that side, the best chain that ends or starts
// there.
inline std::vector<std::vector<Span>> half_chains(const std::vector<Span>& pieces, int64_t max_gap,
                                                  bool forwards) {
  std::vector<std::vector<Span>> best(pieces.size());
  for (size_t step = 0; step < pieces.size(); ++step) {
    const size_t at = forwards ? step : pieces.size() - 1 - step;
    best[at].assign(std::max<int64_t>(pieces[at].length - 11, 1), pieces[at]);
    for (size_t next = forwards ? 0 : at + 1; next < (forwards ? at : pieces.size()); ++next) {
      const auto cut = overlap(pieces[std::min(at, next)], pieces[std::max(at, next)], max_gap);
      for (int64_t lost = 0; cut && lost <= pieces[at].length - 12; ++lost) {
        const int64_t spare = pieces[next].length - 12 - std::max<int64_t>(*cut - lost, 0);
        if (spare < 0) continue;
        Span chain = best[next][spare];
        chain.length += pieces[at].length - *cut;
        if (rank_of(chain, forwards) > rank_of(best[at][lost], forwards)) best[at][lost] = chain;
      }
    }
  }
  return best;
}

// The best chain through each piece.
inline std::vector<Span> chains(const std::vector<Span>& pieces, int64_t max_gap) {
  const auto ending = half_chains(pieces, max_gap, true);
  const auto starting = half_chains(pieces, max_gap, false);
  std::vector<Span> through;
  for (size_t at = 0; at < pieces.size(); ++at) {
    const auto rank = [&](size_t lost) {
      const Span& after = starting[at].rbegin()[static_cast<ptrdiff_t>(lost)];
      return std::tuple(ending[at][lost].length + after.length, rank_of(ending[at][lost], true),
                        rank_of(after, false));
    };
    size_t best = 0;
    for (size_t lost = 1; lost < ending[at].size(); ++lost) best = rank(lost) > rank(best) ? lost : best;
    const Span& before = ending[at][best];
    const Span& after = starting[at].rbegin()[static_cast<ptrdiff_t>(best)];
    through.push_back({before.other, after.other_end, before.file, after.file_end,
                       before.length + after.length - pieces[at].length});
  }
  return through;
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
      return row.reverse == chunk.reverse && row.in_other().contains(chunk.in_other()) &&
             !(all && row.has_place_of(chunk));
    };
    if (std::none_of(rows.rbegin(), rows.rend(), hides)) rows.push_back(chunk);
  }
  return rows;
}

// From each piece with its chain.
inline std::vector<Chunk> chain_rows(std::vector<std::pair<Chunk, Chunk>> found, const Case& given) {
  std::vector<Chunk> exact;
  for (const auto& [piece, chain] : found) {
    if (piece.length >= given.rules.min_length) exact.push_back(piece);
  }
  exact = outermost(exact, given.all);
  if (!given.rules.max_gap) return exact;
  std::ranges::sort(found, is_reported_before, &std::pair<Chunk, Chunk>::second);
  std::vector<Chunk> rows;
  for (const auto& both : found) {
    const Chunk& chain = both.second;
    const bool holds_chunk = std::ranges::count(exact, both.first) != 0;
    const auto hides = [&](const Chunk& row) {
      const bool is_tie = given.all && row.has_place_of(chain) && row.length == chain.length;
      return row.reverse == chain.reverse && row.in_other().contains(chain.in_other()) &&
             (row.in_file().contains(chain.in_file()) ||
              (row.length >= chain.length && !holds_chunk && !is_tie));
    };
    if (std::ranges::none_of(rows, hides)) rows.push_back(chain);
  }
  return rows;
}

inline Chunk as_chunk(const Span& span, bool reverse) {
  const auto size = [](int64_t value) { return static_cast<uint64_t>(value); };
  return {size(reverse ? -span.other_end : span.other),
          size(span.file),
          size(span.length),
          reverse,
          size(span.other_end - span.other - span.length),
          size(span.file_end - span.file - span.length)};
}

// Chains take quadratic time here, so with too many pieces there is no result.
inline std::optional<Result> expected(const Case& given) {
  const auto least = static_cast<int64_t>(given.rules.min_length);
  Result result;
  std::vector<bool> by_any(given.file.text.size());
  std::vector<std::pair<Chunk, Chunk>> found;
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
        if (through[at].length < least) continue;
        found.emplace_back(as_chunk(pieces[at], reverse), as_chunk(through[at], reverse));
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
  result.rows = chain_rows(found, given);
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
