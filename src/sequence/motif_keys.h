#pragma once

#include <cstdint>
#include <string_view>

#include "match/keys.h"
#include "sequence/motif_rules.h"
#include "sequence/motif_survey.h"

namespace dmgrep {

// Copies `listed` to `out` folded and without blanks, and returns how many letters that makes.
size_t fold_motif(std::string_view listed, Alphabet alphabet, char* out);
// Also with N for inosine, where the rules make I that.
size_t fold_motif(std::string_view listed, const MotifRules& rules, char* out);

// Of how a motif is spelt. It does not matter how the pieces fall.
uint64_t add_to_hash(uint64_t hash, std::string_view piece);

// Whether a folded letter is A, C, G or T.
inline bool is_one_base(char letter) {
  constexpr uint32_t kBases = 1U << 0 | 1U << ('C' - 'A') | 1U << ('G' - 'A') | 1U << ('T' - 'A');
  return letter >= 'A' && letter <= 'T' && (kBases >> (letter - 'A') & 1) != 0;
}

// The folded motifs and then their reverse complements, under StrandedIds. None is ever held whole: a long
// one is turned round by way of a temporary file.
class MotifKeys : public KeySource {
 public:
  // The ids of `listed` are below `id_limit`.
  MotifKeys(const KeySource& listed, uint32_t id_limit, const MotifSurvey& survey, const MotifRules& rules);

  void read(KeyVisitor visit) const override;
  bool has_identities() const override;
  uint32_t id_limit() const { return id_limit_; }

 private:
  class StrandReader;

  const KeySource& listed_;
  uint32_t id_limit_;
  MotifRules rules_;
  bool needs_more_than_folding_;
  bool spellings_vary_;  // motifs that differ as listed may be equal when folded
};

}  // namespace dmgrep
