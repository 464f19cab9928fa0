#pragma once

#include <cstdint>
#include <string>

#include "match/keys.h"
#include "record/letters.h"

namespace dmgrep {

// When a motif counts as found.
struct MotifRules {
  Alphabet alphabet = Alphabet::kDna;
  Strands strands = Strands::kBoth;
  bool iupac = false;
  uint32_t mismatches = 0;
  uint32_t edits = 0;  // never beside mismatches
  // What must follow and precede the motif: nucleotide codes in upper case, with T for U.
  std::string pam{};
  std::string pam5{};
  uint32_t kmers = 0;  // if not 0, the motifs are the stretches of this length of what is listed
  bool overlapping = false;
  // The search drops the hits that do not start their strand. With edits that is not enough, as the shortest
  // stretch may start later than an anchored one, so there the matcher must keep to this too.
  bool anchored = false;

  bool has_pam() const { return !pam.empty() || !pam5.empty(); }
  uint64_t longest_hit(uint64_t longest_motif) const {
    return longest_motif + edits + pam.size() + pam5.size();
  }
};

// All but the first are for tests, which reach each way of searching with tiny lists.
enum class SeedPolicy { kByCost, kExactWherePossible, kGappedWherePossible, kNever };

// Numbers the reverse strand's motifs after all those of the list, so that hits in the order of their ids
// have + before -, and then list order.
class StrandedIds {
 public:
  static constexpr uint32_t kMaxListSize = UINT32_MAX / 2;

  explicit StrandedIds(uint32_t list_size) : list_size_(list_size) {}

  PatternId reversed(PatternId listed) const { return PatternId{index_of(listed) + list_size_}; }
  bool is_reverse(PatternId id) const { return index_of(id) >= list_size_; }
  PatternId listed(PatternId id) const { return PatternId{index_of(id) - (is_reverse(id) ? list_size_ : 0)}; }

 private:
  uint32_t list_size_;
};

}  // namespace dmgrep
