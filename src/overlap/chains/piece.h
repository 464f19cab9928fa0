#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <optional>

#include "base/array.h"

namespace dmgrep {

inline constexpr uint64_t kShortestPiece = 12;
inline constexpr const char* kChainMemory = "--max-gap";

// An exact match that is as long as it can be, in the positions of one strand of the other text.
struct Piece {
  uint64_t other = 0;
  uint64_t file = 0;
  uint64_t length = 0;
  uint32_t other_segment = 0;  // their numbers, which may wrap round
  uint32_t file_segment = 0;

  uint64_t other_end() const { return other + length; }
  uint64_t file_end() const { return file + length; }
  // What it can give up to its neighbours.
  uint64_t slack() const { return length - std::min(length, kShortestPiece); }
  Piece with_sides_swapped() const { return {file, other, length, file_segment, other_segment}; }
};

// If `later` may follow `earlier` in a chain, by how many bytes they overlap. Where a word has been put in,
// both claim the space beside it. Either may give way, as long as it keeps the shortest length.
inline std::optional<uint64_t> overlap_in_chain(const Piece& earlier, const Piece& later, uint64_t max_gap) {
  const auto other_gap = static_cast<int64_t>(later.other - earlier.other_end());
  const auto file_gap = static_cast<int64_t>(later.file - earlier.file_end());
  const auto overlap = static_cast<uint64_t>(-std::min({other_gap, file_gap, int64_t{0}}));
  const uint64_t shorter = std::min(earlier.length, later.length);
  const bool follows = std::max(other_gap, file_gap) + overlap <= max_gap && overlap < shorter &&
                       shorter >= kShortestPiece && overlap <= earlier.slack() + later.slack() &&
                       earlier.other_segment == later.other_segment &&
                       earlier.file_segment == later.file_segment;
  return follows ? std::optional(overlap) : std::nullopt;
}

// The pieces that a sweep along the other text has just passed, each with a `Value`. Neighbours in a chain
// lie on diagonals at most the gap apart, so pieces are hashed by a band of diagonals, and two bands hold
// them all.
template <class Value>
class NearbyPieces {
 public:
  NearbyPieces(uint64_t max_gap, Budget& budget)
      : max_gap_(max_gap),
        band_shift_(std::bit_width(2 * max_gap)),
        heads_(budget, kChainMemory, kFirstHeads),
        nodes_(budget, kChainMemory, 1) {}

  // Visits each that may be a neighbour of `piece`. `now` is where the sweep is, and never falls.
  template <class Visit>
  void visit_near(const Piece& piece, uint64_t now, Visit visit) {
    now_ = now;
    uint32_t* const low = head_for(piece.other - piece.file - max_gap_);
    uint32_t* const high = head_for(piece.other - piece.file + max_gap_);
    visit_list(low, visit);
    if (high != low) visit_list(high, visit);
  }

  // It is forgotten once the sweep is more than the gap past `reach`.
  void add(const Piece& piece, uint64_t reach, const Value& value) {
    if (free_ == 0 && nodes_.size() > heads_.size()) make_room();
    if (free_ == 0) {
      free_ = nodes_.size();
      nodes_.push_back({});
    }
    const uint32_t number = std::exchange(free_, nodes_[free_].next);
    nodes_[number] = {piece, reach + max_gap_, std::exchange(*head_for(piece.other - piece.file), number),
                      value};
  }

 private:
  static constexpr size_t kFirstHeads = 256;

  struct Node {
    Piece piece;
    uint64_t last_needed;
    uint32_t next;  // 0 ends a list
    Value value;
  };

  // Fibonacci hashing.
  uint32_t* head_for(uint64_t diagonal) {
    return &heads_[(diagonal >> band_shift_) * 0x9E3779B97F4A7C15 >>
                   std::countl_zero(uint64_t{heads_.size() - 1})];
  }

  template <class Visit>
  void visit_list(uint32_t* link, Visit visit) {
    while (*link != 0) {
      Node& node = nodes_[*link];
      if (node.last_needed < now_) {
        free_ = std::exchange(*link, std::exchange(node.next, free_));
      } else {
        visit(node.piece, node.value);
        link = &node.next;
      }
    }
  }

  // Lists are otherwise weeded only when they are visited.
  void make_room() {
    size_t live = 0;
    for (uint32_t& head : heads_) visit_list(&head, [&](auto&&...) { ++live; });
    if (live < heads_.size() / 4) return;
    const size_t count = 2 * heads_.size();
    heads_.release();
    heads_.resize(count);
    for (uint32_t number = 1; number < nodes_.size(); ++number) {
      Node& node = nodes_[number];
      if (node.last_needed >= now_)
        node.next = std::exchange(*head_for(node.piece.other - node.piece.file), number);
    }
  }

  uint64_t max_gap_;
  unsigned band_shift_;
  Array<uint32_t> heads_;
  Array<Node> nodes_;
  uint32_t free_ = 0;
  uint64_t now_ = 0;
};

}  // namespace dmgrep
