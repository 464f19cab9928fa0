#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/character_cache.h"
#include "base/window.h"
#include "match/aho_corasick/trie_walker.h"
#include "match/filter/first_test.h"
#include "match/filter/open_lines.h"
#include "match/leftmost_picks.h"

namespace dmgrep {

// Searches a stretch of text at a time: band by band, the filter names candidates and the trie is walked from
// them. Where one hit for each line is enough and hits are dense, it departs from that to do less:
//  - A band looks only at the lines that the shorter keys left open.
//  - Each open line's first candidate is tried, then each one's next, for as long as that saves work.
//  - Where lines are long, stretches are short, so that most of a line is skipped.
class StretchSearch {
 public:
  // `line_end` is set if one hit for each line is enough. Hits go through `picks`, unless that is null.
  StretchSearch(const Filter& filter, const HashedTrie& trie, const StoredKeys& keys,
                std::optional<char> line_end, LeftmostPicks* picks);

  // Reports the hits whose last bytes lie in a stretch that starts at `from`, and returns where to go on. If
  // that takes more than `credit`, or hits are too crowded, it reports nothing and returns `from`.
  uint64_t search(const Block& block, uint64_t from, uint64_t origin, int64_t& credit, HitBuffer& hits);

 private:
  static constexpr size_t kLeastPlaces = 128;

  // Rounds that save no work are not tried again for a while.
  struct BandState {
    FirstTest first_test;
    unsigned rest = 0;
  };

  struct Stretch {
    const char* text;
    size_t count;
    bool ends_block;
    int64_t& credit;
  };

  bool find_hits(const Stretch& stretch, size_t history);
  bool search_band(size_t index, const Stretch& stretch);
  bool settle_lines(size_t index, const Stretch& stretch);
  bool try_places(size_t index, const Stretch& stretch, PlaceBits& places);
  size_t keep_edges(const Stretch& stretch, size_t count);
  uint64_t report(const Block& block, uint64_t from, size_t count, HitBuffer& hits);

  const Filter& filter_;
  const StoredKeys& keys_;
  std::optional<char> line_end_;
  LeftmostPicks* picks_;
  std::vector<BandState> bands_;
  size_t size_ = kMaxPlaces;  // of a stretch
  bool is_dense_ = false;
  size_t closed_hits_ = 0;  // how many hits the open lines allow for
  OpenLines lines_;
  TrieWalker walker_;
  PlaceBits candidates_{};
  PlaceBits firsts_{};
  PlaceList list_;
  CharacterCache<bool> is_letter_;
};

}  // namespace dmgrep
