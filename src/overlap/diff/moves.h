#pragma once

#include <cstdint>
#include <span>

#include "overlap/diff/pairing.h"
#include "overlap/diff/weights.h"

namespace dmgrep {

// Makes blocks of the shared runs that are out of order. The steps are declared in order.
class MoveFinder {
 public:
  // `weights` are FILE's.
  MoveFinder(Pairing& pairing, std::span<const SharedRun> shared, const Weights& weights, uint64_t min_length)
      : pairing_(pairing), shared_(shared), weights_(weights), min_length_(min_length) {}

  // Each unique run that is free becomes the core of a move, or part of one.
  void claim_cores();
  // Once the kept text is aligned: grows the moves, and frees those that are not worth telling.
  void settle_moves();
  // Among the tokens of OTHER that are still free.
  void find_copies();

 private:
  TokenRun longest_free_part(TokenRun run) const;
  bool continues(TokenCut last, TokenRun next) const;
  void begin_move(TokenRun run);
  void take_in(TokenCut begin, TokenCut end, uint32_t number);
  void settle(uint32_t number);
  uint64_t matched_weight(const Pairing::Block& block) const;
  bool is_mostly_matched(const Pairing::Block& block) const;
  bool is_scrap(const Pairing::Block& block) const;
  void visit_free_parts(FunctionRef<void(TokenRun)> visit);
  TokenRun without_ragged_ends(TokenRun run) const;

  Pairing& pairing_;
  std::span<const SharedRun> shared_;
  const Weights& weights_;
  uint64_t min_length_;
};

}  // namespace dmgrep
