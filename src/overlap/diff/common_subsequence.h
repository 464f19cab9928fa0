#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "base/function_ref.h"
#include "overlap/diff/tokens.h"

namespace dmgrep {

// Aligns two sequences by Myers's shortest edit script, less the stray matches within rewritten stretches.
// Sequences with many differences are aligned a stretch at a time, so the work stays linear.
//
// Myers (1986) numbers each diagonal by the place in FILE less that in OTHER. For 0, 1, 2, ... edits, it
// finds how far each diagonal can be followed: one edit from a neighbouring diagonal, and then all equal
// elements.
class CommonSubsequence {
 public:
  // Of an element of FILE's sequence.
  using IsPunctuation = FunctionRef<bool(uint32_t)>;
  // Of a run, which is then never stray.
  using IsLandmark = FunctionRef<bool(TokenRun)>;

  explicit CommonSubsequence(Budget& budget) : runs_(budget, kDiffMemory) {}

  // The runs count from the start of each sequence, and last until the next call.
  std::span<const TokenRun> find(std::span<const uint32_t> file, std::span<const uint32_t> other,
                                 IsPunctuation is_punctuation, IsLandmark is_landmark) {
    const auto tail = static_cast<uint32_t>(
        std::mismatch(file.rbegin(), file.rend(), other.rbegin(), other.rend()).first - file.rbegin());
    file = file.first(file.size() - tail);
    other = other.first(other.size() - tail);
    runs_.clear();
    runs_.push_back({});
    for (Point at{0, 0}; at.file < std::ssize(file) && at.other < std::ssize(other);) {
      at = advance(at, file.subspan(at.file), other.subspan(at.other));
    }
    runs_.push_back({static_cast<uint32_t>(file.size()), static_cast<uint32_t>(other.size()), tail});
    drop_stray_runs(file, other, is_punctuation, is_landmark);
    return runs_;
  }

 private:
  // These limits are round choices, not measured.
  // Edits in one stretch. The work for each token grows with this, and the memory with its square: 630 KiB.
  static constexpr int64_t kMaxEdits = 400;
  // A run of up to this many tokens is stray if the changes on its two sides are these many times as long.
  static constexpr uint32_t kMaxStrayTokens = 4;
  static constexpr uint32_t kShorterChangeRatio = 2;
  static constexpr uint32_t kLongerChangeRatio = 4;
  // A replacement this long takes the full stop after it along.
  static constexpr uint32_t kRewrittenTokens = 20;

  struct Point {
    int64_t file;
    int64_t other;
  };

  // Goes to the end of both sequences, or as far as kMaxEdits lead.
  Point advance(Point from, std::span<const uint32_t> file, std::span<const uint32_t> other) {
    const Point end{std::ssize(file), std::ssize(other)};
    Point best{0, 0};
    int64_t best_edits = 0;
    for (int64_t edits = 0; edits <= kMaxEdits && best.file + best.other < end.file + end.other; ++edits) {
      furthest_.resize(std::max<size_t>(furthest_.size(), (edits + 1) * (edits + 2) / 2));
      for (int64_t diagonal = -edits; diagonal <= edits; diagonal += 2) {
        int64_t at = start_of_run(edits, diagonal);
        while (at < end.file && at - diagonal < end.other && file[at] == other[at - diagonal]) ++at;
        furthest(edits, diagonal) = at;
        if (at <= end.file && at - diagonal <= end.other && 2 * at - diagonal > best.file + best.other) {
          best = {at, at - diagonal};
          best_edits = edits;
        }
      }
    }
    trace_back(from, best_edits, best.file - best.other);
    return {from.file + best.file, from.other + best.other};
  }

  void trace_back(Point from, int64_t edits, int64_t diagonal) {
    const size_t first = runs_.size();
    for (; edits >= 0; --edits) {
      const int64_t start = start_of_run(edits, diagonal);
      if (const int64_t count = furthest(edits, diagonal) - start; count != 0) {
        runs_.push_back({static_cast<uint32_t>(from.file + start),
                         static_cast<uint32_t>(from.other + start - diagonal), static_cast<uint32_t>(count)});
      }
      if (edits != 0) diagonal += comes_by_adding(edits, diagonal) ? 1 : -1;
    }
    std::reverse(runs_.begin() + first, runs_.end());
  }

  int64_t& furthest(int64_t edits, int64_t diagonal) {
    return furthest_[edits * (edits + 1) / 2 + (diagonal + edits) / 2];
  }

  bool comes_by_adding(int64_t edits, int64_t diagonal) {
    return diagonal == -edits ||
           (diagonal != edits && furthest(edits - 1, diagonal - 1) < furthest(edits - 1, diagonal + 1));
  }

  int64_t start_of_run(int64_t edits, int64_t diagonal) {
    if (edits == 0) return 0;
    return comes_by_adding(edits, diagonal) ? furthest(edits - 1, diagonal + 1)
                                            : furthest(edits - 1, diagonal - 1) + 1;
  }

  static uint32_t change_between(const TokenRun& earlier, const TokenRun& later) {
    return std::max(later.file - earlier.file_end(), later.other - earlier.other_end());
  }

  static bool is_replacement_between(const TokenRun& earlier, const TokenRun& later) {
    return later.file != earlier.file_end() && later.other != earlier.other_end();
  }

  // A run is spared if it lies near one end of a removal or of an addition, which would become a replacement.
  static bool is_stray(const TokenRun& before, const TokenRun& run, const TokenRun& after) {
    const auto [shorter, longer] = std::minmax({change_between(before, run), change_between(run, after)});
    const bool is_spared =
        shorter <= kMaxStrayTokens &&
        !is_replacement_between(before, {after.file - run.count, after.other - run.count, 0});
    return !is_spared && run.count <= kMaxStrayTokens && shorter >= kShorterChangeRatio * run.count &&
           longer >= kLongerChangeRatio * run.count;
  }

  // Dropping a run joins two changes, which may make the run before it stray in turn, and may free the
  // first words of the run after it.
  void drop_stray_runs(std::span<const uint32_t> file, std::span<const uint32_t> other,
                       IsPunctuation is_punctuation, IsLandmark is_landmark) {
    size_t kept = 0;
    for (TokenRun next : runs_) {
      while (kept >= 2 && is_stray(runs_[kept - 2], runs_[kept - 1], next) && !is_landmark(runs_[kept - 1]))
        --kept;
      while (kept != 0 && is_replacement_between(runs_[kept - 1], next) &&
             file[next.file - 1] == other[next.other - 1]) {
        next = {next.file - 1, next.other - 1, next.count + 1};
      }
      runs_[kept++] = next;
    }
    runs_.resize(kept);
    const TokenRun& before = runs_[kept - 2];
    const TokenRun& tail = runs_.back();
    if (tail.count == 1 && is_replacement_between(before, tail) &&
        change_between(before, tail) >= kRewrittenTokens && is_punctuation(tail.file)) {
      runs_.pop_back();
    }
  }

  // In FILE, for each number of edits and each diagonal. Its size is bounded, so it is outside the budget.
  Array<int64_t> furthest_;
  Array<TokenRun> runs_;
};

}  // namespace dmgrep
