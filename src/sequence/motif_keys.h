#pragma once

#include <cstdint>
#include <string_view>

#include "match/keys.h"
#include "match/pattern_list.h"
#include "sequence/motif_rules.h"

namespace dmgrep {

// What one reading of a list of motifs shows.
struct MotifSurvey {
  uint32_t letters = 0;     // a bit for each of A to Z that occurs in either case
  bool lower_case = false;  // some letter is
  bool blanks = false;      // some motif has spaces or tabs, which are dropped
  uint64_t longest = 0;

  bool has_any_of(std::string_view capitals) const;
  bool has_only(std::string_view capitals) const;
};

// Throws Error, naming the list and line, for a motif with a character that no sequence has, or with no
// more letters than `mismatches`.
MotifSurvey survey_motifs(const PatternList& list, uint32_t mismatches);

// Only the letters, and of those only the ones that stand alone: not in brackets, escapes or flags.
MotifSurvey survey_expressions(const PatternList& list);

// Copies `listed` to `out` folded and without blanks, and returns how many letters that makes.
size_t fold_motif(std::string_view listed, Alphabet alphabet, char* out);

// The folded motifs and then their reverse complements, under StrandedIds. None is ever held whole: a long
// one is turned round by way of a temporary file.
class MotifKeys : public KeySource {
 public:
  MotifKeys(const PatternList& list, const MotifSurvey& survey, const MotifRules& rules);

  void read(KeyVisitor visit) const override;
  bool has_identities() const override;

 private:
  class StrandReader;

  const PatternList& list_;
  MotifRules rules_;
  bool blanks_;
  bool spellings_vary_;  // motifs that differ as listed may be equal when folded
};

}  // namespace dmgrep
