#include "match/aho_corasick/automaton.h"

#include <algorithm>
#include <cassert>

namespace dmgrep {
namespace {

constexpr const char* kAutomatonMemory = "Aho-Corasick";

// A state whose children are still to be made, and the keys that pass through it.
struct Branch {
  Automaton::StateId state;
  uint32_t depth;
  uint32_t first_key;
  uint32_t end_key;
};

}  // namespace

class AutomatonBuilder {
 public:
  using StateId = Automaton::StateId;

  AutomatonBuilder(Automaton& automaton, const SortedKeys& keys, Budget& budget)
      : made_(automaton), keys_(keys), budget_(budget) {}

  void classify_bytes() {
    std::array<bool, 256> used{};
    for (size_t index = 0; index < keys_.size(); ++index) {
      for (const char byte : keys_.key(index).substr(keys_.shared(index))) used[byte & 0xFF] = true;
    }
    made_.class_count_ = std::find(used.begin(), used.end(), false) != used.end() ? 1 : 0;
    for (size_t byte = 0; byte < used.size(); ++byte) {
      if (used[byte]) made_.class_of_[byte] = static_cast<uint8_t>(made_.class_count_++);
    }
  }

  // Level by level until the dense states are numbered, then one subtree at a time.
  void make_trie() {
    made_.states_.reserve(keys_.prefix_count());
    made_.states_.push_back({});
    made_.outputs_.reserve(keys_.size() + 1);
    made_.outputs_.push_back({});
    own_outputs_ = Array<uint32_t>(budget_, kAutomatonMemory, keys_.prefix_count());
    Array<Branch> level(budget_, kAutomatonMemory);
    Array<Branch> below(budget_, kAutomatonMemory);
    level.reserve(keys_.size() + 1);
    below.reserve(keys_.size() + 1);
    level.push_back({Automaton::kRoot, 0, 0, static_cast<uint32_t>(keys_.size())});
    while (made_.states_.size() < made_.dense_count_) {
      below.clear();
      for (const Branch& branch : level) make_children(branch, below);
      std::swap(level, below);
    }
    while (!level.empty()) {
      const Branch branch = level.back();
      level.pop_back();
      make_children(branch, level);
    }
  }

  // A state's suffix is shallower, so going level by level finds it complete.
  void link_suffixes() {
    Array<StateId> level(budget_, kAutomatonMemory);
    Array<StateId> below(budget_, kAutomatonMemory);
    level.reserve(keys_.size() + 1);
    below.reserve(keys_.size() + 1);
    level.push_back(Automaton::kRoot);
    while (!level.empty()) {
      below.clear();
      for (size_t index = 0; index < level.size(); ++index) {
        constexpr size_t kAhead = 8;
        if (index + kAhead < level.size()) __builtin_prefetch(&made_.states_[level[index + kAhead]] + 1);
        link_children(level[index], below);
      }
      std::swap(level, below);
    }
    made_.first_outputs_.reserve(made_.index_outputs());
    for (const uint32_t output : own_outputs_) {
      if (output != 0) made_.first_outputs_.push_back(output);
    }
  }

 private:
  void make_children(Branch branch, Array<Branch>& pending) {
    uint32_t key = branch.first_key;
    for (; key < branch.end_key && keys_.key(key).size() == branch.depth; ++key) {
      if (key != branch.first_key) continue;
      own_outputs_[branch.state] = static_cast<uint32_t>(made_.outputs_.size());
      made_.states_[branch.state].has_output = 1;
      made_.outputs_.push_back({keys_.pattern(key), branch.depth, 0});
    }
    made_.states_[branch.state].first_child = static_cast<StateId>(made_.states_.size());
    while (key < branch.end_key) {
      uint32_t end = key + 1;
      while (end < branch.end_key && keys_.shared(end) > branch.depth) ++end;
      Automaton::State child{};
      child.byte = static_cast<uint8_t>(keys_.key(key)[branch.depth]);
      pending.push_back({static_cast<StateId>(made_.states_.size()), branch.depth + 1, key, end});
      made_.states_.push_back(child);
      ++made_.states_[branch.state].child_count;
      key = end;
    }
  }

  void link_children(StateId id, Array<StateId>& below) {
    const Automaton::State parent = made_.states_[id];
    StateId* row = id < made_.dense_count_ ? &made_.dense_[id * made_.class_count_] : nullptr;
    assert(row == nullptr || parent.suffix <= id);
    if (row != nullptr && id != Automaton::kRoot) {
      std::copy_n(&made_.dense_[parent.suffix * made_.class_count_], made_.class_count_, row);
    }
    for (StateId child = parent.first_child; child < parent.first_child + parent.child_count; ++child) {
      Automaton::State& state = made_.states_[child];
      if (id != Automaton::kRoot) state.suffix = made_.next(parent.suffix, state.byte);
      if (row != nullptr) row[made_.class_of_[state.byte]] = child;
      if (made_.states_[state.suffix].has_output != 0) {
        uint32_t& own = own_outputs_[child];
        (own != 0 ? made_.outputs_[own].shorter : own) = own_outputs_[state.suffix];
        state.has_output = 1;
      }
      below.push_back(child);
    }
  }

  Automaton& made_;
  const SortedKeys& keys_;
  Budget& budget_;
  Array<uint32_t> own_outputs_;  // by state; becomes the longest output once the state is linked
};

// Returns how many states have an output.
size_t Automaton::index_outputs() {
  ranks_.resize(states_.size() / 32 + 1);
  uint32_t count = 0;
  for (StateId id = 0; id < states_.size(); ++id) {
    if (id % 32 == 0) ranks_[id / 32] = {0, count};
    ranks_[id / 32].bits |= uint32_t{states_[id].has_output} << id % 32;
    count += states_[id].has_output;
  }
  return count;
}

uint64_t Automaton::bytes_for(uint64_t state_count, uint64_t key_count) {
  const uint64_t per_state = sizeof(State) + 2 * sizeof(uint32_t);
  const uint64_t per_key = sizeof(KeyEnd) + 2 * sizeof(Branch);
  return state_count * per_state + (state_count / 32 + 1) * sizeof(RankBlock) + (key_count + 1) * per_key +
         256 * sizeof(StateId);
}

Automaton::Automaton(const SortedKeys& keys, uint64_t dense_bytes, std::optional<size_t> dense_states,
                     Budget& budget)
    : states_(budget, kAutomatonMemory),
      outputs_(budget, kAutomatonMemory),
      first_outputs_(budget, kAutomatonMemory),
      ranks_(budget, kAutomatonMemory) {
  AutomatonBuilder builder(*this, keys, budget);
  builder.classify_bytes();
  dense_count_ = std::clamp<uint64_t>(dense_states.value_or(dense_bytes / sizeof(StateId) / class_count_), 1,
                                      keys.prefix_count());
  dense_ = Array<StateId>(budget, kAutomatonMemory, dense_count_ * class_count_);
  builder.make_trie();
  assert(states_.size() == keys.prefix_count());
  builder.link_suffixes();
}

}  // namespace dmgrep
