#pragma once

// Motifs with insertions and deletions, on one strand that is read in its own direction. An edit spoils at
// most one seed, so every stretch within k edits has one of k + 1 seeds intact. From each seed that the
// fixed-string matcher finds, the motif is aligned outwards: to the left for the best start, and then to the
// right for every end that the edits left over can reach.

#include <cstdint>
#include <memory>
#include <string>

#include "sequence/aligner.h"
#include "sequence/local_minima.h"
#include "sequence/motif_rules.h"
#include "sequence/seeded_motifs.h"

namespace dmgrep {

// The motifs of one strand, as they are listed.
struct EditMotifs {
  SeededMotifs seeded;
  std::unique_ptr<Matcher> seed_matcher;  // null if there are none
};

// One thread's search for them.
class EditSearch {
 public:
  // The arguments must outlive this.
  EditSearch(const EditMotifs& motifs, const Codes& codes, const MotifRules& rules, Wanted wanted,
             Budget& budget);

  // `window` has a separator on both sides. If `from` is its offset, it begins a text. Otherwise it goes on
  // from a window that ended at `from`, and overlaps that by the longest hit. `window.last` ends the text.
  bool search(const Block& window, uint64_t from, HitSink sink);

 private:
  // Returns whether it found a stretch.
  bool align(const Block& window, uint64_t from, const Hit& found);
  bool may_start_at(const char* letter) const;

  const SeededMotifs& motifs_;
  const Codes& codes_;
  uint32_t edits_;
  bool anchored_;
  std::string pam5_;
  std::string pam_;
  Wanted wanted_;
  std::unique_ptr<Scanner> seed_scanner_;
  Aligner aligner_;
  LocalMinima minima_;
};

}  // namespace dmgrep
