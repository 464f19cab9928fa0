#include "match/aho_corasick/hashed_trie.h"

#include <cassert>

namespace dmgrep {

// Keys sink through the trie together, a level at a time. One that arrives at a node alone stays there. The
// others make a crowd, which is sent on once all have arrived.
class HashedTrieBuilder {
 public:
  using Slot = HashedTrie::Slot;
  using Id = StoredKeys::Id;

  // Until it is sent on, a crowd's node has its latest arrival for a key, and for a distance that up to which
  // the keys are taken to agree.
  struct Level {
    struct Arrival {
      Id key;
      uint32_t earlier;  // of the same crowd; the first names itself
    };

    Level(uint64_t key_count, Budget& budget) : arrivals(budget, kMemory), crowds(budget, kMemory) {
      arrivals.reserve(key_count);
      crowds.reserve(key_count / 2);
    }

    Array<Arrival> arrivals;
    Array<Slot> crowds;
  };
  static constexpr const char* kMemory = "Aho-Corasick";
  static constexpr uint64_t kBytesPerKey = 2 * (sizeof(Level::Arrival) + sizeof(Slot) / 2) + sizeof(Id);

  HashedTrieBuilder(HashedTrie& trie, const StoredKeys& keys, Duplicates& duplicates, Budget& budget)
      : nodes_(trie.nodes_),
        view_(trie.view()),
        keys_(keys),
        duplicates_(duplicates),
        leaving_(keys.count(), budget),
        arriving_(keys.count(), budget),
        crowd_(budget, kMemory) {
    crowd_.reserve(keys.count());
  }

  void build(const Filter& filter) {
    std::array<uint8_t, BandShape::kMaxStub + 1> stub_for{};
    for (const Band& band : filter.bands())
      std::fill(stub_for.begin() + band.shape.stub_length, stub_for.end(), band.shape.stub_length);
    keys_.for_each([&](Id id) {
      const uint32_t length = stub_for[std::min<size_t>(length_of(id), BandShape::kMaxStub)];
      const uint64_t hash =
          with_fixed_hash(length, [&](auto hash_of) { return hash_of(end_of(id) - length); });
      send(id, view_.first_edge(length, hash), length);
    });
    for (flush(); !arriving_.crowds.empty(); flush()) {
      std::swap(leaving_, arriving_);
      arriving_.arrivals.clear();
      arriving_.crowds.clear();
      for (const Slot slot : leaving_.crowds) send_on(slot);
    }
  }

 private:
  struct Sent {
    HashedTrie::Edge edge;
    Id key;
    uint32_t agreed;
  };

  struct Fork {
    uint32_t distance;
    bool is_shared_key;  // the shortest key is that long, and is the end of all
  };

  uint32_t length_of(Id id) const { return static_cast<uint32_t>(keys_.key(id).size()); }
  const char* end_of(Id id) const { return keys_.key(id).data() + length_of(id); }
  uint64_t word_of(Id id, uint32_t distance) const { return HashedTrie::word_before(end_of(id), distance); }

  // Keys arrive a few behind, by when their slots have been fetched.
  void send(Id key, HashedTrie::Edge edge, uint32_t agreed) {
    __builtin_prefetch(&nodes_[edge.home], 1);
    sent_[sent_count_++] = {edge, key, agreed};
    if (sent_count_ == sent_.size()) flush();
  }

  void flush() {
    for (const Sent& sent : std::span(sent_).first(std::exchange(sent_count_, 0))) {
      Slot slot = sent.edge.home;
      for (; nodes_[slot].tag != 0 && (nodes_[slot].tag ^ sent.edge.tag) > HashedTrie::kPassed;
           slot = view_.after(slot))
        nodes_[slot].tag |= HashedTrie::kPassed;
      HashedTrie::Node& node = nodes_[slot];
      if (node.tag == 0) {
        node = {sent.edge.tag, sent.key, 0};
        continue;
      }
      const auto arrive = [&](Id key, uint32_t earlier) {
        node.key = static_cast<uint32_t>(arriving_.arrivals.size());
        arriving_.arrivals.push_back({key, earlier});
      };
      if (std::exchange(node.distance, sent.agreed) == 0) {
        arriving_.crowds.push_back(slot);
        arrive(node.key, static_cast<uint32_t>(arriving_.arrivals.size()));
      }
      arrive(sent.key, node.key);
    }
  }

  void send_on(Slot slot) {
    HashedTrie::Node& node = nodes_[slot];
    crowd_.clear();
    for (uint32_t next = node.key, at = ~next; next != at; next = leaving_.arrivals[at].earlier) {
      crowd_.push_back(leaving_.arrivals[at = next].key);
      keys_.prefetch(crowd_.back());
    }
    Fork fork = find_fork(node.distance);
    node.key = fork.is_shared_key ? take_shortest() : StoredKeys::kNone;
    if (fork.is_shared_key && !crowd_.empty()) fork = find_fork(fork.distance);
    node.distance = crowd_.empty() ? 0 : fork.distance;
    for (const Id id : crowd_) send(id, view_.edge(slot, word_of(id, fork.distance)), fork.distance);
  }

  Fork find_fork(uint32_t agreed) const {
    uint32_t shortest = UINT32_MAX;
    for (const Id id : crowd_) shortest = std::min(shortest, length_of(id));
    for (uint32_t distance = agreed; distance < shortest;) {
      distance += std::min(shortest - distance, 8U);
      const uint64_t word = word_of(crowd_[0], distance);
      if (std::ranges::any_of(crowd_, [&](Id id) { return word_of(id, distance) != word; }))
        return {distance, false};
    }
    return {shortest, true};
  }

  // Takes the first of the shortest keys out of the crowd, with all that equal it.
  Id take_shortest() {
    const Id first =
        *std::ranges::min_element(crowd_, {}, [this](Id id) { return std::pair(length_of(id), id); });
    const Id* end = std::remove_if(crowd_.begin(), crowd_.end(), [&](Id id) {
      if (id == first) return true;
      const bool is_equal = keys_.key(id) == keys_.key(first);
      if (is_equal) duplicates_.note(keys_.pattern(first), keys_.pattern(id));
      return is_equal;
    });
    crowd_.resize(end - crowd_.begin());
    return first;
  }

  Array<HashedTrie::Node>& nodes_;
  HashedTrie::View view_;
  const StoredKeys& keys_;
  Duplicates& duplicates_;
  Level leaving_;
  Level arriving_;
  Array<Id> crowd_;
  std::array<Sent, 32> sent_;
  size_t sent_count_ = 0;
};

// The eighth to spare is for the rare node whose only two edges collide. While the table is small, it can
// afford to be so empty that few searches look at a second slot.
uint64_t HashedTrie::slots_for(uint64_t key_count) {
  constexpr uint64_t kSmallSlots = 6 * kMiB / sizeof(Node);
  return std::max(key_count * 9 / 4, std::min(4 * key_count, kSmallSlots)) + 16;
}

uint64_t HashedTrie::building_bytes_for(uint64_t key_count) {
  return key_count * HashedTrieBuilder::kBytesPerKey;
}

HashedTrie::HashedTrie(const StoredKeys& keys, const Filter& filter, uint64_t seed, Duplicates& duplicates,
                       Budget& budget)
    : seed_(seed), nodes_(budget, HashedTrieBuilder::kMemory, slots_for(keys.count())) {
  HashedTrieBuilder(*this, keys, duplicates, budget).build(filter);
}

// A search of the table must end. A walk that does not runs out of credit, like any that is too long.
HashedTrie::HashedTrie(TableReader& tables, const StoredKeys& keys)
    : seed_(tables.value()), nodes_(tables.array<Node>()) {
  check_tables(nodes_.size() == slots_for(keys.count()) && keys.count() <= kMaxKeys);
  check_tables(std::any_of(&nodes_[1], nodes_.end(), [](const Node& node) { return node.tag == 0; }));
  for (const Node& node : nodes_)
    check_tables(node.key == StoredKeys::kNone || keys.is_within(node.key, tables));
}

void HashedTrie::save(Output& tables) const {
  write_value(tables, seed_);
  write_array(tables, nodes_);
}

}  // namespace dmgrep
