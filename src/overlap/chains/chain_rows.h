#pragma once

#include <algorithm>

#include "overlap/chains/piece.h"
#include "overlap/index/chunk.h"

namespace dmgrep {

// The best chain through some piece.
struct ChainCandidate {
  Chunk chain;
  bool holds_chunk = false;  // that piece is a row without --max-gap

  bool operator==(const ChainCandidate&) const = default;
};

inline bool is_considered_before(const ChainCandidate& one, const ChainCandidate& two) {
  return one.chain == two.chain ? one.holds_chunk && !two.holds_chunk
                                : is_reported_before(one.chain, two.chain);
}

// Of the candidates of one strand, in order, tells the rows. A row hides a chain that lies within it in both
// texts. It also hides a chain from elsewhere in FILE that is no longer, but never one that holds an exact
// chunk.
class ChainRows {
 public:
  // `with_ties` keeps every place in FILE that does equally well.
  ChainRows(bool with_ties, Budget& budget) : with_ties_(with_ties), open_(budget, kChainMemory) {}

  bool admits(const ChainCandidate& candidate) {
    const Chunk& chain = candidate.chain;
    const auto hides = [&](const Chunk& row) {
      if (!row.in_other().contains(chain.in_other())) return false;
      if (row.in_file().contains(chain.in_file())) return true;
      const bool is_tie = row.has_place_of(chain) && row.length == chain.length;
      return row.length >= chain.length && !candidate.holds_chunk && !(with_ties_ && is_tie);
    };
    if (chain.in_other().end <= reached_ &&
        std::any_of(std::reverse_iterator(open_.end()), std::reverse_iterator(open_.begin()), hides))
      return false;
    reached_ = std::max(reached_, chain.in_other().end);
    if (open_.size() >= 2 * left_open_) {
      const auto is_passed = [&](const Chunk& row) { return row.in_other().end <= chain.other_begin; };
      open_.resize(left_open_ = std::remove_if(open_.begin(), open_.end(), is_passed) - open_.begin());
    }
    open_.push_back(chain);
    return true;
  }

 private:
  bool with_ties_;
  Array<Chunk> open_;  // the rows that may reach past the latest's beginning
  size_t left_open_ = 0;
  uint64_t reached_ = 0;
};

}  // namespace dmgrep
