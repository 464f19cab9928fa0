#pragma once

// The filter in front of both engines: it names the few places in a text where a key may end, and never
// misses one. The simple idea is to keep the last few bytes of each key, its stub, in a Bloom filter, and to
// probe that at every place. The departures:
//
//  - A stub can be no longer than the shortest key, so one short key would weaken the stubs of all. Keys are
//    therefore sorted into bands by length, each with its own stubs and its own pass over the text.
//  - A probe at every place is slow, so a band has three quicker first tests, and probes only what passes.
//    CandidateFinder times them as it runs, and uses the fastest. Shuffle masks test a few bytes of the stub,
//    a vector of places at a time. The test for runs only asks that its bytes be ones that stubs have.
//    Grams are the stub's substrings that end in its last s bytes. Their table need only be probed at every
//    sth place, and says how far on the stub would end:
//
//      stub   ABCDEF          with s = 3, its grams are CDEF (0), BCDE (1) and ABCD (2)
//      text   xxxxABCDEFxx    wherever the stub lies, one of them ends at a probe
//      probes   ^  ^  ^  ^
//
//  - While a table stays in the cache, it is quick: a member sets one bit, found by one multiplication. A
//    larger one is a blocked Bloom filter, which takes a fifth of the room and twice the instructions.
//  - Short stubs can be common though their keys are rare, as the endings of words are. So for an engine that
//    is slow to reject a place, a band may also have levels, its first few key lengths: at each a probe asks
//    whether the text there is a whole key, and whether a longer key goes on from it. Only places with a
//    whole key, or that pass the last level, remain.

#include <cstdint>
#include <vector>

#include "match/filter/bloom.h"
#include "match/filter/neighbours.h"
#include "match/filter/quick_hash.h"
#include "match/filter/shuffle_masks.h"
#include "match/match_rules.h"
#include "match/tables.h"

namespace dmgrep {

struct BandShape {
  static constexpr uint32_t kMaxStub = 64;
  static constexpr uint32_t kMaxLevels = 12;
  static constexpr uint32_t kMaxStride = 32;
  static constexpr uint32_t kMaxQuickStride = 8;  // a byte has a bit for each distance

  uint32_t stub_length = 0;
  uint32_t gram_length = 0;
  uint32_t stride = 0;  // 0 if there are no grams
  uint16_t has_quick_grams = 0;
  uint16_t has_quick_stubs = 0;
  uint32_t level_count = 0;
  std::array<uint8_t, kMaxLevels> levels{};

  // How many of the stub's last bytes the test for runs looks at.
  uint32_t run_length() const { return std::min<uint32_t>(stub_length, 8); }
  uint32_t reach() const { return level_count != 0 ? levels[level_count - 1] : stub_length; }
};

struct Band {
  BandShape shape;
  ShuffleMasks masks;
  NibbleSets alphabet;  // of the stubs
  Bloom grams;
  Bloom stubs;
  Bloom levels;  // first bits: a key ends at this level; second bits: one goes on

  // The byte of a quick table of grams, and the bit of one of stubs.
  QuickHash quick_gram_hash() const { return {shape.gram_length, QuickHash::kForGrams, grams.words.bytes()}; }
  QuickHash quick_stub_hash() const {
    return {shape.stub_length, QuickHash::kForStubs, 8 * stubs.words.bytes()};
  }

  // In a blocked table, a gram at distance d sets bit d of its word turned in three ways.
  static uint64_t gram_bits(uint64_t hash, size_t distance) {
    const uint64_t bit = uint64_t{1} << distance;
    return std::rotl(bit, turn(hash, 0)) | std::rotl(bit, turn(hash, 1)) | std::rotl(bit, turn(hash, 2));
  }
  static uint64_t gram_distances(uint64_t hash, uint64_t word) {
    return std::rotr(word, turn(hash, 0)) & std::rotr(word, turn(hash, 1)) & std::rotr(word, turn(hash, 2));
  }
  static int turn(uint64_t hash, int which) { return static_cast<int>(hash >> 8 * which & 63); }
};

class Filter {
 public:
  // `rules` should have no boundary where the end of a key is not the end of a hit.
  explicit Filter(const MatchRules& rules) : neighbours_(rules) {}

  void load(TableReader& tables);
  void save(Output& tables) const;

  const std::vector<Band>& bands() const { return bands_; }
  const Neighbours& neighbours() const { return neighbours_; }
  uint64_t bytes() const;

 private:
  friend class FilterBuilder;

  Neighbours neighbours_;
  std::vector<Band> bands_;  // by stub length
};

}  // namespace dmgrep
