// Says where each token of OTHER comes from.
//
// The simple way, which diff takes with lines, is a longest common subsequence. With words that is slow on
// long texts, matches common words by chance, and shows a moved passage as one removal and one addition. So
// long shared runs are placed first, and the subsequence is left only what lies between them:
//
// 1. Of the series of shared runs that are in the same order in both texts, the one with the most text is
//    kept. The other runs may have been moved.
// 2. What lies between two kept runs is aligned token by token.
// 3. The moves grow to take in the edits at their edges, and the slight ones are given up. Step 2 is then
//    done anew, and a move that then passes no kept text is kept.
// 4. The changes shift, where equal tokens allow it, to the best breaks.
// 5. Long runs among the tokens that remain were copied.

#include <algorithm>

#include "overlap/diff/change_bounds.h"
#include "overlap/diff/moves.h"
#include "overlap/diff/pairing.h"
#include "overlap/diff/stages.h"

namespace dmgrep {
namespace {

// The heaviest increasing subsequence, with a Fenwick tree of the best series that ends before each token.
void mark_series_in_order(std::span<SharedRun> runs, const Tokens& file, const Weights& weights,
                          Budget& budget) {
  struct Series {
    uint64_t weight;
    uint32_t previous;
  };
  Array<Series> series(budget, kDiffMemory, runs.size() + 1);  // the first is empty, the rest end in a run
  Array<uint32_t> tree(budget, kDiffMemory, file.size() + size_t{1});
  const auto heavier = [&series](uint32_t one, uint32_t other) {
    return series[other].weight > series[one].weight ? other : one;
  };
  uint32_t best = 0;
  for (uint32_t number = 1; number <= runs.size(); ++number) {
    if (!runs[number - 1].is_unique) continue;
    const TokenRun run = runs[number - 1].tokens;
    uint32_t previous = 0;
    for (size_t at = run.file; at > 0; at &= at - 1) previous = heavier(previous, tree[at]);
    series[number] = {series[previous].weight + 1 + weights.of(run.file, run.count), previous};
    for (size_t at = run.file + size_t{1}; at < tree.size(); at += at & -at)
      tree[at] = heavier(tree[at], number);
    best = heavier(best, number);
  }
  for (; best != 0; best = series[best].previous) runs[best - 1].is_in_order = true;
}

class Aligner {
 public:
  Aligner(const Tokens& file, const Tokens& other, Budget& budget)
      : budget_(budget), pairing_(file, other, budget) {}

  Array<AlignedRun> align(std::span<const SharedRun> shared, const Weights& weights, uint64_t min_length) {
    MoveFinder moves(pairing_, shared, weights, min_length);
    const Array<TokenRun> anchors = keep_runs_in_order(shared);
    moves.claim_cores();
    align_between_kept();
    moves.settle_moves();
    if (pairing_.blocks.size() > 1) {
      release_kept_between(anchors);
      align_between_kept();
      pairing_.keep_idle_moves();
    }
    improve_change_bounds(pairing_);
    moves.find_copies();
    return pairing_.collect_runs();
  }

 private:
  Array<TokenRun> keep_runs_in_order(std::span<const SharedRun> shared) {
    Array<TokenRun> kept(budget_, kDiffMemory);
    kept.push_back({0, 0, 1});
    for (const SharedRun& next : shared) {
      if (!next.is_in_order) continue;
      const TokenRun run = pairing_.trimmed(next.tokens);
      const TokenRun last = kept.back();
      const TokenRun rest =
          run.without_first(std::max(last.file_end() - std::min(last.file_end(), run.file),
                                     last.other_end() - std::min(last.other_end(), run.other)));
      if (rest.count != 0) kept.push_back(rest);
    }
    kept.push_back({pairing_.file.tokens.size() - 1, pairing_.other.tokens.size() - 1, 1});
    for (const TokenRun& run : kept) pairing_.claim(run, 0);
    return kept;
  }

  void release_kept_between(std::span<const TokenRun> anchors) {
    for (size_t at = 1; at < anchors.size(); ++at) {
      for (uint32_t token = anchors[at - 1].other_end(); token < anchors[at].other; ++token) {
        if (pairing_.is_kept(pairing_.other, token)) pairing_.release({0, token}, {0, token + 1});
      }
    }
  }

  void align_between_kept() {
    TokenCut begin{1, 1};
    for (uint32_t token = 1; token < pairing_.other.tokens.size(); ++token) {
      if (!pairing_.is_kept(pairing_.other, token)) continue;
      const TokenRun kept{pairing_.other.partners[token], token, 1};
      pairing_.align_between(std::exchange(begin, TokenCut::after(kept)), TokenCut::before(kept), 0);
    }
  }

  Budget& budget_;
  Pairing pairing_;
};

}  // namespace

Array<AlignedRun> align_tokens(const Tokens& file, const Tokens& other, Array<SharedRun> shared,
                               uint64_t min_length, Budget& budget) {
  const Weights weights(file, budget);
  mark_series_in_order(shared, file, weights, budget);
  return Aligner(file, other, budget).align(shared, weights, min_length);
}

}  // namespace dmgrep
