#pragma once

// The Aho-Corasick automaton: a trie of the keys in which each state also points to its longest proper
// suffix in the trie, where the search carries on when a byte has no edge. With the keys he, she and hers:
//
//   text      u     s   h    e         r     s
//   state     root  s   sh   she       her   hers     "she" has no edge r, so its suffix "he" takes it
//   reports                  she, he         hers
//
// A table of 256 next states for each state would be quickest, and take 1 KiB a state. Instead:
//  - A state takes 12 bytes. Siblings are neighbours, found by a binary search, and below the top levels so
//    is a chain of only children, which makes following one key a walk along memory.
//  - The shallowest states, as many as fit the cache, also have a dense row that gives the next state in one
//    step; with a short list, all do. The bytes that no key has share one column.
//  - Few states have an output, so a state has only a bit for that, and its output is found by counting bits.

#include <array>
#include <bit>
#include <cstdint>
#include <optional>

#include "base/array.h"
#include "match/aho_corasick/sorted_keys.h"

namespace dmgrep {

class Automaton {
 public:
  using StateId = uint32_t;
  static constexpr StateId kRoot = 0;

  struct State {
    StateId first_child;
    StateId suffix;
    uint32_t byte : 8;  // on the edge from its parent
    uint32_t child_count : 9;
    uint32_t has_output : 1;
  };

  // An output: a key that ends in some state.
  struct KeyEnd {
    PatternId pattern;
    uint32_t length;
    uint32_t shorter;  // the output of the longest key that is a suffix of this one; 0 for none
  };

  // The most that building takes beside the keys, with the root's as the only dense row.
  static uint64_t bytes_for(uint64_t state_count, uint64_t key_count);

  Automaton(const SortedKeys& keys, uint64_t dense_bytes, std::optional<size_t> dense_states, Budget& budget);

  StateId next(StateId from, uint8_t byte) const {
    for (; from >= dense_count_; from = states_[from].suffix) {
      if (const StateId child = child_of(states_[from], byte)) return child;
    }
    return dense_[from * class_count_ + class_of_[byte]];
  }

  const State& state(StateId id) const { return states_[id]; }
  // For a state that has an output: the longest key that ends there.
  uint32_t first_output(StateId id) const { return first_outputs_[rank(id)]; }
  const KeyEnd& output(uint32_t index) const { return outputs_[index]; }

 private:
  friend class AutomatonBuilder;

  // Which of 32 states have an output, and how many before them do.
  struct RankBlock {
    uint32_t bits;
    uint32_t before;
  };

  StateId child_of(const State& parent, uint8_t byte) const {
    StateId child = parent.first_child;
    uint32_t count = parent.child_count;
    for (; count > 1; count -= count / 2) child += states_[child + count / 2].byte <= byte ? count / 2 : 0;
    return count != 0 && states_[child].byte == byte ? child : kRoot;
  }
  uint32_t rank(StateId id) const {
    const RankBlock& block = ranks_[id / 32];
    return block.before + std::popcount(block.bits & ((1U << id % 32) - 1));
  }
  size_t index_outputs();

  std::array<uint8_t, 256> class_of_{};
  uint64_t class_count_ = 0;
  uint64_t dense_count_ = 0;
  Array<StateId> dense_;
  Array<State> states_;
  Array<KeyEnd> outputs_;
  Array<uint32_t> first_outputs_;
  Array<RankBlock> ranks_;
};

}  // namespace dmgrep
