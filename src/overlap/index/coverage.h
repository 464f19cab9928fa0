#pragma once

// The shares of a pair: how much of each text lies in stretches of the minimum length that the other has too.
//
// For the streamed text that is the union of the chunks. For the indexed one it is the union of all their
// occurrences, but a chunk names only its first, and listing the others can take quadratic time. So each
// stretch is marked by a bit at its last byte, and the marks are spread along the links that are at least
// that deep, which join all the occurrences of a stretch. Links point backwards, so one sweep from the end
// carries each mark to the first occurrence, and one from the start carries it to every copy.
//
// For the chunk "Xabc" and a minimum length of 3:
//
//   text              a b c X a b c Y a b c   the later c's link to the first
//   marked            . . . . . 1 1 . . . .   "Xab" and "abc"
//   swept backwards   . . 1 . . 1 1 . . . .
//   swept forwards    . . 1 . . 1 1 . . . 1   which covers all but the Y
//
// Departures: a run of links carries up to 64 marks at a time, and both sweeps visit only the blocks that a
// mark can reach, so that a small overlap with a large text costs little.

#include <cstdint>
#include <span>

#include "base/array.h"
#include "base/bits.h"
#include "overlap/index/chunk.h"
#include "overlap/index/keyed_lists.h"
#include "overlap/index/suffix_vector.h"
#include "report/overlap_rows.h"

namespace dmgrep {

// The links that join equal stretches, by block. Immutable, so any number of threads may share it.
struct RepeatLinks {
  static constexpr uint32_t kBlockSize = 1024;  // a round choice, not measured

  RepeatLinks(const SuffixVector& index, uint64_t min_depth, Budget& budget);

  uint64_t min_length;
  KeyedLists<LinkRun> runs;      // those in each block, cut to it, in order
  KeyedLists<uint32_t> copiers;  // the later blocks with links into each block
};

class Coverage {
 public:
  Coverage(const RepeatLinks& repeats, Budget& budget);
  // A bit for each byte is an eighth. A seventh and a KiB leave room for `touched_` and for whole blocks.
  static uint64_t bytes_for(uint64_t text_size) { return text_size / 7 + kKiB; }
  // For the coverage of one comparison, and that of all of them together.
  static uint64_t bytes_to_compare(uint64_t text_size) { return 2 * bytes_for(text_size); }

  // Marks the stretches that end at `ends`.
  void mark(Range ends);
  void add(const Coverage& other);
  // Spreads the marks to every copy, and returns how many bytes `within` the text they then cover.
  uint64_t measure(Range within = {0, UINT64_MAX});
  void clear();

 private:
  void carry_back(LinkRun run);
  void carry_forward(LinkRun run);
  uint64_t bits_at(uint64_t position, uint64_t count) const;
  void add_bits_at(uint64_t position, uint64_t bits);
  void touch(size_t block) { set_bit(touched_, block); }
  std::span<uint64_t> words_of(size_t block);
  template <class Visit>
  void visit_touched(Visit visit) const;

  const RepeatLinks& repeats_;
  Array<uint64_t> marks_;
  Array<uint64_t> touched_;  // a bit for each block that may hold marks
};

// Works out both shares of a pair from its chunks, which must arrive in order.
class ShareCounter {
 public:
  ShareCounter(const RepeatLinks& repeats, Budget& budget)
      : min_length_(repeats.min_length), in_file_(repeats, budget) {}

  void reset();
  void add(const Chunk& chunk);
  Shares shares(uint64_t file_length, uint64_t other_length);
  Coverage& file_coverage() { return in_file_; }

 private:
  uint64_t min_length_;
  Coverage in_file_;
  Cover in_other_;
  uint64_t forward_reached_ = 0;
  uint64_t reverse_reached_ = 0;
  uint64_t chunks_ = 0;
};

}  // namespace dmgrep
