#pragma once

#include <memory>

#include "match/build_matcher.h"
#include "sequence/motif_keys.h"
#include "sequence/two_bit/two_bit_motifs.h"

namespace dmgrep {

// Chooses the matcher for motifs that must match letter for letter: two bits a base where they allow it, and
// else one of those for any strings.
class ExactMotifs {
 public:
  // `kmers` may be null. All the arguments must outlive this.
  ExactMotifs(const PatternList& list, const Kmers* kmers, const MotifSurvey& survey, const MotifRules& rules,
              const KeySource& stranded_keys);

  // `keys` are all the stranded keys or, in a pass, some of them. Throws as build_matcher() does.
  std::unique_ptr<Matcher> build(const KeySource& keys, const MatcherOptions& options, Budget& budget) const;

 private:
  const KeySource& stranded_keys_;
  MotifKeys forward_keys_;
  std::optional<TwoBitMotifs> whole_list_;
};

}  // namespace dmgrep
