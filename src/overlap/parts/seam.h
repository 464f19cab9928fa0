#pragma once

// Where a segment of FILE is divided, the two parts overlap by a *seam*. A match that lies in neither part
// holds a whole seam, so it is found by looking for the seam in the other text, and comparing outwards:
//
//   FILE      ----------- part 1 -----------|
//                                    |=seam=|
//                                    |----------- part 2 -----------
//   a match                  <------- ====== ---------->
//
// The seam is looked for only within the second part's chunks that are as long as it is, and those are rare.
// Its occurrences lie at least half its length apart, unless it has a short period. Then a whole run of them
// reaches as far as that period holds in both texts, and only one that loses it in both at once needs
// comparing. So a seam costs about as much as a scan does, whatever the text.

#include <cstdint>
#include <optional>

#include "overlap/segmented_text.h"

namespace dmgrep {

class SeamSearch {
 public:
  struct Place {
    Range seam;
    Range segment;        // of FILE, that holds the seam
    uint64_t part_begin;  // of the first part within that segment; a match that reaches back to an earlier
                          // seam there is left out
  };

  SeamSearch(const StoredPair& pair, Place place, uint64_t min_length, Budget& budget)
      : pair_(pair),
        place_(place),
        min_length_(min_length),
        budget_(budget),
        seam_(budget, "this --min-length") {}
  // What a search takes.
  static uint64_t bytes_for(uint64_t seam_size) { return 4 * seam_size; }

  // Takes the second part's chunks in order. Matches come in no order, and at the latest from finish().
  void add(const Chunk& chunk, ChunkSink sink);
  void finish(ChunkSink sink);

 private:
  void search(bool is_reverse, ChunkSink sink);
  void load_seam();
  uint64_t report_run(const SegmentedStrand& other, uint64_t first, ChunkSink sink);
  void report(Chunk match, ChunkSink sink);

  const StoredPair& pair_;
  Place place_;
  uint64_t min_length_;
  Budget& budget_;
  Strand file_{pair_.file.text, place_.segment};
  Range reach_{place_.part_begin, place_.segment.end};
  Array<char> seam_;
  uint64_t period_ = 0;          // if it is at most half the seam
  Range periodic_;               // of FILE, around the seam
  Range regions_[2];             // of the other text, where it may occur on each strand
  std::optional<Chunk> latest_;  // that has not been passed on
};

}  // namespace dmgrep
