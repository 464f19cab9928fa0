#pragma once

#include <cstdint>

#include "base/array.h"
#include "io/spill_file.h"
#include "match/pattern_list.h"

namespace dmgrep {

// The motifs of --kmers: every stretch of K bases of each listed sequence. The runs of bases that are long
// enough are folded and joined, in a temporary file if need be, and a k-mer's id is its offset there.
class Kmers : public KeySource {
 public:
  static constexpr uint32_t kMaxLength = kWholeKeyBytes;
  static constexpr size_t kMaxStretch = 2 * size_t{kMaxLength};

  Kmers(const PatternList& list, uint32_t length, Budget& budget);

  // Each k-mer, with an identity that stands for its sequence's label.
  void read(KeyVisitor visit) const override;
  bool has_identities() const override { return true; }
  // The same, but that each piece holds many k-mers, and has the id of the first.
  void read_stretches(KeyVisitor visit) const;

  uint32_t length() const { return length_; }
  uint32_t id_limit() const { return static_cast<uint32_t>(letters_.size()); }
  uint64_t count() const { return letters_.size() - runs_.size() * (length_ - 1); }
  uint64_t run_count() const { return runs_.size(); }

  // These may be called from any thread.
  PatternId sequence_of(PatternId kmer) const { return run_of(kmer).sequence; }
  uint64_t identity_of(PatternId kmer) const { return run_of(kmer).identity; }
  void visit_kmer(PatternId kmer, TextVisitor visit) const;
  // Whether the sequence has k-mers, and `test` holds for all of them. They are tried in order.
  bool has_only(PatternId sequence, FunctionRef<bool(PatternId)> test) const;

 private:
  class Collector;

  struct BaseRun {
    uint32_t start;
    PatternId sequence;
    uint64_t identity;
  };

  const BaseRun& run_of(PatternId kmer) const;
  uint32_t end_of(const BaseRun& run) const { return &run == &runs_.back() ? id_limit() : (&run)[1].start; }

  uint32_t length_;
  Reservation memory_;
  SpillFile letters_;
  Array<BaseRun> runs_;
};

}  // namespace dmgrep
