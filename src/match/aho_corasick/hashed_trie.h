#pragma once

// A trie of the keys, read backwards from their ends, whose edges are all in one hash table. It narrows a
// place in the text down to a few keys, which are then compared. So it need not be exact, and can be shallow:
//  - The first edge is a band's whole stub.
//  - A node has a distance, and its edges are the eight bytes that start so far before the end. That is the
//    first distance at which its keys differ, or one of them runs out; the bytes skipped are left to the
//    comparison.
//  - A node holds its shortest key if that is the end of all its others. So a lone key needs no more nodes.
//  - An edge is known only by its parent and its hash. If two collide, their keys share a node, and part
//    further down.
//
// With stubs of four bytes, and the keys blog, weblog, dialog, analog and catalog:
//
//   blog -> holds blog, distance 6 -> weblog -> holds weblog
//   alog -> holds none, distance 6 -> dialog -> holds dialog
//                                  -> analog -> holds analog
//                                  -> atalog -> holds catalog

#include <algorithm>
#include <cstdint>

#include "match/aho_corasick/stored_keys.h"
#include "match/duplicates.h"
#include "match/filter/filter.h"

namespace dmgrep {

class HashedTrie {
 public:
  using Slot = uint32_t;
  static constexpr Slot kNone = 0;  // holds a node with neither key nor edges

  struct Node {
    uint64_t tag;  // its parent, and half of its edge's hash; 0 in a vacant slot
    StoredKeys::Id key;
    uint32_t distance;  // 0 if it has no edges
  };

  // Each node has a key or two children, so there are at most twice as many as keys.
  static constexpr uint64_t kMaxKeys = UINT32_MAX / 3;
  static uint64_t bytes_for(uint64_t key_count) { return slots_for(key_count) * sizeof(Node); }
  static uint64_t building_bytes_for(uint64_t key_count);

  struct Edge {
    uint64_t tag;
    Slot home;
  };

  HashedTrie(const StoredKeys& keys, const Filter& filter, uint64_t seed, Duplicates& duplicates,
             Budget& budget);
  HashedTrie(TableReader& tables, const StoredKeys& keys);
  void save(Output& tables) const;
  uint64_t bytes() const { return nodes_.bytes(); }

  // A copy for a hot loop to keep in registers.
  struct View {
    const Node* nodes;
    uint64_t size;
    uint64_t seed;

    // The parent of a band's first nodes is a number that no slot has.
    Edge first_edge(size_t stub_length, uint64_t stub_hash) const {
      return edge(static_cast<Slot>(~stub_length), stub_hash);
    }
    Edge edge(Slot parent, uint64_t word) const {
      const uint64_t hash = mix_words(word ^ seed, parent);
      return {uint64_t{parent} << 32 | static_cast<uint32_t>(hash & ~kPassed),
              static_cast<Slot>(1 + ((hash >> 32) * (size - 1) >> 32))};
    }
    Slot after(Slot slot) const { return slot + 1 == size ? 1 : slot + 1; }

    Slot find(const Edge& edge) const {
      Slot slot = edge.home;
      uint64_t difference = 0;
      // The rotation makes one comparison of "passed, and not the one sought", which is seldom so.
      while (std::rotr(difference = nodes[slot].tag ^ edge.tag, 1) > std::rotr(kPassed, 1))
        [[unlikely]] slot = after(slot);
      return slot & -static_cast<Slot>(difference <= kPassed);
    }
  };
  View view() const { return {nodes_.data(), nodes_.size(), seed_}; }

  // The eight bytes that start `distance` before `end`, without any from `end` on.
  static uint64_t word_before(const char* end, size_t distance) {
    const size_t back = std::max<size_t>(distance, 8);
    return load_word<uint64_t>(end - back) >> 8 * (back - distance);
  }

 private:
  friend class HashedTrieBuilder;

  // A bit of the tag: a node that belongs here or earlier had to go further on.
  static constexpr uint64_t kPassed = 1;
  static uint64_t slots_for(uint64_t key_count);

  uint64_t seed_;
  Array<Node> nodes_;
};

}  // namespace dmgrep
