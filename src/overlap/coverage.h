#pragma once

// How much of an indexed text lies in stretches of the minimum length that another text has too.
//
// A stretch is marked at its last byte. Chunks mark only one of its occurrences, but all its occurrences are
// joined by links of at least that length, which point backwards. So one sweep from the end carries each mark
// to the first occurrence, and one from the start carries it to every copy. Both work in blocks and visit
// only those that a mark can reach, so that a small overlap with a large text costs little.

#include <cstdint>
#include <span>

#include "base/array.h"
#include "overlap/chunk_scanner.h"
#include "overlap/suffix_vector.h"

namespace dmgrep {

// The links that join equal stretches, by block. Immutable, so any number of threads may share it.
class RepeatLinks {
 public:
  static constexpr uint32_t kBlockSize = 1024;

  RepeatLinks(const SuffixVector& index, uint64_t min_length, Budget& budget);

  uint64_t min_length() const { return min_length_; }
  size_t block_count() const { return first_run_.size() - 1; }
  // Cut to the block, the last first.
  std::span<const LinkRun> runs_in(size_t block) const {
    return {runs_.data() + first_run_[block + 1], runs_.data() + first_run_[block]};
  }
  // The later blocks with links into `block`.
  std::span<const uint32_t> copiers_of(size_t block) const {
    return {copiers_.data() + first_copier_[block], copiers_.data() + first_copier_[block + 1]};
  }

 private:
  void list_copiers(Budget& budget);

  uint64_t min_length_;
  Array<LinkRun> runs_;
  Array<uint32_t> first_run_;
  Array<uint32_t> copiers_;
  Array<uint32_t> first_copier_;
};

class Coverage {
 public:
  Coverage(const RepeatLinks& repeats, Budget& budget);
  static uint64_t bytes_for(uint64_t text_size) { return text_size / 7 + kKiB; }

  // Marks the stretches that end at `ends`.
  void mark(Range ends);
  void add(const Coverage& other);
  // Spreads the marks to every copy, and returns how many bytes they then cover.
  uint64_t measure();
  void clear();

 private:
  void carry_back(LinkRun run);
  void carry_forward(LinkRun run);
  uint64_t bits_at(uint64_t position, uint64_t count) const;
  void add_bits_at(uint64_t position, uint64_t bits);
  void touch(size_t block) { touched_[block / 64] |= uint64_t{1} << block % 64; }
  std::span<uint64_t> words_of(size_t block);
  template <class Visit>
  void visit_touched(Visit visit) const;

  const RepeatLinks& repeats_;
  Array<uint64_t> marks_;
  Array<uint64_t> touched_;  // a bit for each block that may hold marks
};

}  // namespace dmgrep
