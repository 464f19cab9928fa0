#pragma once

// Finds motifs that are too short or too vague to have useful seeds. The simple idea is to count the
// mismatches of every motif at every place; this does it for 512 places at once, a bit to a place.
// Each code that the motifs use has a plane, with a bit for every letter of the text that it refuses.
// A row is a plane moved along by a code's distance from its motif's end, and is shared by all motifs that
// have that code there. A motif ends wherever few enough of its rows are set. For GR, where R is A or G:
//
//   text                   A G A C G T
//   plane of G             1 0 1 1 0 1
//   row of G, moved by 1   1 1 0 1 1 0
//   row of R, not moved    0 0 0 1 0 1
//   mismatches             1 1 0 2 1 1    GA ends at the third letter
//
// The time taken depends on neither the text nor how ambiguous the codes are.

#include <cstdint>
#include <string>
#include <string_view>

#include "base/array.h"
#include "match/duplicates.h"
#include "match/matcher.h"
#include "sequence/bit_kernels.h"
#include "sequence/codes.h"

namespace dmgrep {

class BitParallelMotifs {
 public:
  // `codes` must outlive this.
  BitParallelMotifs(const Codes& codes, uint32_t mismatches, Budget& budget)
      : codes_(codes), mismatches_(mismatches), budget_(budget) {}

  // Processor cycles per letter of text, roughly, for motifs of this many letters in all.
  static double cost(uint64_t letters, uint32_t mismatches);

  void add(std::string_view motif, PatternId pattern, uint64_t identity);
  void finish();

  bool empty() const { return motifs_.empty(); }
  uint64_t size() const { return motifs_.size(); }
  bool is_duplicate(PatternId pattern) const { return duplicates_.contains(pattern); }
  uint64_t bytes() const;
  uint64_t scanner_bytes() const;
  // Its blocks need the longest motif's length of history, or all there is.
  std::unique_ptr<Scanner> make_scanner(Budget& budget) const;

 private:
  friend class BitParallelScanner;

  static constexpr const char* kMemory = "matching these motifs";
  // The planes are made for this much text at a time, which keeps them in the first-level cache.
  static constexpr size_t kStretchLetters = 16 * kTileSize;

  struct Added {
    uint64_t letters_at;
    uint64_t identity;
    uint32_t length;
    PatternId pattern;
  };

  std::string_view letters_of(const Added& motif) const {
    return {&letters_[motif.letters_at], motif.length};
  }
  // One mismatch of a strict code counts as too many.
  uint32_t steps_for(char code) const { return Codes::is_strict(code) ? mismatches_ + 1 : 1; }
  void lay_out_rows();
  // A plane covers a stretch and the history before it, and has a spare word for a row's last shift.
  size_t plane_words() const { return (history_ + kStretchLetters) / 64 + 1; }

  const Codes& codes_;
  uint32_t mismatches_;
  Budget& budget_;
  Array<char> letters_{budget_, kMemory};  // these two only until finish()
  Array<Added> added_{budget_, kMemory};

  size_t history_ = 0;       // a multiple of 64
  std::string plane_codes_;  // the code of each plane
  Array<uint64_t> row_offsets_{budget_, kMemory};
  Array<TileMotif> motifs_{budget_,
                           kMemory};  // the longest first, which is the order of hits that end together
  Array<uint32_t> steps_{budget_, kMemory};
  DuplicateIds duplicates_{budget_, kMemory};
};

}  // namespace dmgrep
