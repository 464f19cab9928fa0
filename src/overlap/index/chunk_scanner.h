#pragma once

// Finds the chunks that another text shares with an indexed one, in order and in linear time.
//
// The simple way is to keep, at each byte, the longest match that ends there (the matching statistics), as in
// the example in suffix_vector.h. A chunk ends wherever that match stops growing. Departures:
//
// - Along a match, the two texts are compared directly, a vector at a time.
// - Between matches, the root (root.h) skips to the next string that it knows.
// - For the reverse strand, the other text is reversed, so that one index serves both strands. Those chunks
//   come last first, so they are kept and read backwards, to be merged with the forward ones.

#include <cstdint>

#include "overlap/index/chunk.h"
#include "overlap/index/suffix_vector.h"
#include "overlap/text/strand.h"
#include "record/letters.h"

namespace dmgrep {

// Takes the other text in any number of parts, and holds none of it.
class ChunkScanner {
 public:
  // `min_length` is at least the root depth.
  ChunkScanner(const SuffixVector& index, uint64_t min_length, uint64_t begin = 0, Horizon horizon = {});

  // Begins a new text at `position`.
  void restart(uint64_t position);
  // Goes on to the end of `text`, which must reach back to reading_from(). `last` says that the text ends
  // there.
  void scan(TextSlice text, bool last, ChunkSink sink);
  // The same up to `end`, a block at a time. It may stop once no chunk can begin before `enough`.
  void scan(StrandReader& text, uint64_t end, bool last, ChunkSink sink, uint64_t enough = UINT64_MAX);

  // No chunk still to be reported begins before this.
  uint64_t pending_from() const { return position_ - match_.depth; }
  uint64_t reading_from() const { return match_.depth == 0 ? position_ : position_ - index_.root_depth(); }

 private:
  bool find_match(TextSlice text);
  void follow_match(TextSlice text, ChunkSink sink);
  void report_match(ChunkSink sink) const;

  const SuffixVector& index_;
  uint64_t min_length_;
  Horizon horizon_;
  Locus match_;
  uint64_t position_;  // after the match; without one, the first place where a chunk could begin
  Root::Cursor cursor_;
};

// A chunk that a scan of `strand` has found, in the positions of the text.
Chunk as_in_text(Chunk chunk, const Strand& strand);

// The chunks within `segment`, in order of their beginnings, forward before reverse.
// For the reverse strand the segment must hold only A, C, G and T.
void find_chunks(const SuffixVector& index, uint64_t min_length, StoredText text, Range segment,
                 Strands strands, Budget& budget, ChunkSink sink);

}  // namespace dmgrep
