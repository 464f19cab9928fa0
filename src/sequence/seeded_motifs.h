#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "base/array.h"
#include "match/keys.h"
#include "sequence/codes.h"
#include "sequence/seeds.h"

namespace dmgrep {

// One string for the seeds' matcher, whose id is the seed's place among all seeds.
struct Seed {
  PatternId pattern;
  uint32_t motif_length;  // 0 if the seed is a whole motif, which is not held and needs no check
  uint32_t motif_word;    // where the motif is held
  SeedPlace place;

  bool is_whole_motif() const { return motif_length == 0; }
};

// The motifs that are found by their seeds. They must be added in the order of their ids.
class SeededMotifs {
 public:
  // `codes` must outlive this.
  SeededMotifs(const Codes& codes, uint32_t mismatches, Budget& budget);

  // Seeds are then given as they stand in the motif, and not as every string that they accept.
  void keep_codes_in_seeds() { expands_ = false; }
  void add_whole(PatternId pattern);
  void add(std::string_view motif, PatternId pattern, std::span<const SeedPlace> places);
  void finish();

  std::span<const Seed> seeds() const { return seeds_; }
  uint64_t bytes() const { return seeds_.bytes() + words_.bytes(); }
  // Visits the seeds' strings. `motifs` must be the keys that the motifs came from.
  void read_seeds(const KeySource& motifs, KeyVisitor visit) const;

  // Whether the seed's motif matches at `text`, which is padded.
  bool matches(const Seed& seed, const char* text) const {
    return plain_letters_match(seed, text) && all_letters_match(seed, text);
  }

 private:
  bool plain_letters_match(const Seed& seed, const char* text) const;
  bool all_letters_match(const Seed& seed, const char* text) const;
  void push(const Seed& seed);

  const Codes& codes_;
  uint32_t mismatches_;
  bool expands_ = true;
  Array<Seed> seeds_;
  // Eight letters to a word. The top bit of a byte marks an ambiguous code, or the padding after a motif.
  Array<uint64_t> words_;
};

}  // namespace dmgrep
