#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "match/aho_corasick/hashed_trie.h"
#include "match/filter/places.h"

namespace dmgrep {

// Finds the keys that end at places in one stretch of text. Many walks advance in step, so that their cache
// misses overlap and no outcome has to be predicted.
class TrieWalker {
 public:
  static constexpr size_t kMostHits = kMaxPlaces;

  TrieWalker(const HashedTrie& trie, const StoredKeys& keys) : trie_(trie), keys_(keys) {}

  // Forgets the hits. `history` bytes before `text` may be part of one.
  void start(const char* text, size_t count, size_t history);

  // Takes each step from `credit`, and gives up, returning false, when that or the room for hits runs out. A
  // place's bands must come in order.
  bool walk(size_t stub_length, std::span<const uint16_t> places, int64_t& credit);

  size_t hit_count() const { return hit_count_; }
  PlaceBits& hit_places() { return hit_places_; }
  // Visits the keys that end at one of hit_places(), longest first, for as long as `visit` returns true.
  template <class Visit>
  void visit_keys(uint16_t place, Visit visit) const {
    for (uint16_t at = latest_[place]; at != kNoHit && visit(hits_[at].key);) at = hits_[at].shorter;
  }

 private:
  static constexpr size_t kBatch = 256;
  static constexpr uint16_t kNoHit = UINT16_MAX;

  struct Walk {
    HashedTrie::Edge edge;
    uint16_t place;
  };
  // A node that a walk goes on from, or a key that it has met.
  struct Stop {
    uint32_t id;
    uint16_t place;
  };
  struct KeyHit {
    StoredKeys::Id key;
    uint16_t shorter;
  };

  bool finish_walks(size_t count, int64_t& credit);
  bool confirm(std::span<Stop> met, int64_t& credit);

  const HashedTrie& trie_;
  const StoredKeys& keys_;
  const char* ends_ = nullptr;  // the byte after place 0
  size_t reach_ = 0;            // how many bytes lie before it
  size_t hit_count_ = 0;
  PlaceBits hit_places_{};
  std::array<uint16_t, kMaxPlaces> latest_;  // by place, if it has a hit
  std::array<KeyHit, kMostHits> hits_;
  std::array<Walk, kBatch> walks_;
  std::array<Stop, kBatch> going_on_;
  std::array<Stop, kBatch> met_;
};

}  // namespace dmgrep
