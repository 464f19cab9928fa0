#pragma once

// Exact DNA motifs of up to 64 bases. At two bits a base, such a motif is a number: a fingerprint that no
// other motif of its length has. The simple idea is to look up the number that ends at each place of the
// text, in a hash table for each length. The departures:
//  - A table holds the lesser of a motif and its reverse complement, so one look-up serves both strands.
//  - Most places are never looked up. Every hit has a gram (a shorter stretch) that ends at each of its last
//    `stride` places, so the text is sampled at that stride, against a filter of the motifs' last grams.
//    Only the `stride` places from a gram that passes can end a hit, and two more grams rule out most.
//  - Look-ups are made in batches, so that their cache misses overlap.
//  - Letters that are no bases are packed as if they were, and only a hit is checked for them.

#include <array>
#include <memory>

#include "match/matcher.h"
#include "record/letters.h"
#include "sequence/kmers.h"

namespace dmgrep {

// Motifs of A, C, G and T alone.
struct TwoBitMotifs {
  static constexpr size_t kMaxLength = 64;
  using Counts = std::array<uint64_t, kMaxLength + 1>;  // by length

  const KeySource* keys = nullptr;  // folded, and of the forward strand
  const Kmers* kmers = nullptr;     // in their place
  Counts counts{};
  uint32_t id_limit = 0;
  Strands strands = Strands::kForward;

  // False if they are so short that too many places would be looked up.
  bool are_worth_packing() const;
  // What build_two_bit_matcher() needs if no two motifs share a key.
  uint64_t least_bytes() const;
};

// Reads the motifs once. The matcher takes a stream of folded letters, and reports StrandedIds. It saves no
// tables, as building is about as quick as loading. Throws BudgetExceeded.
std::unique_ptr<Matcher> build_two_bit_matcher(const TwoBitMotifs& motifs, Budget& budget);

}  // namespace dmgrep
