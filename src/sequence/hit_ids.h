#pragma once

#include "match/matcher.h"
#include "sequence/kmers.h"
#include "sequence/motif_rules.h"

namespace dmgrep {

// What the id of a hit stands for. Under --kmers, many motifs come from one pattern of the list.
class HitIds {
 public:
  // `kmers` may be null.
  HitIds(const PatternList& list, const Kmers* kmers)
      : kmers_(kmers), ids_(kmers != nullptr ? kmers->id_limit() : list.size()) {}

  bool is_reverse(PatternId id) const { return ids_.is_reverse(id); }
  PatternId motif(PatternId id) const { return ids_.listed(id); }
  PatternId listed(PatternId id) const {
    return kmers_ != nullptr ? kmers_->sequence_of(motif(id)) : motif(id);
  }

  // Whether a pattern of the list adds no motif to those before it.
  bool is_duplicate(PatternId listed, const Matcher& matcher, Strands strands) const {
    const auto test = [&](PatternId motif) {
      return matcher.is_duplicate(strands == Strands::kReverse ? ids_.reversed(motif) : motif);
    };
    return kmers_ != nullptr ? kmers_->has_only(listed, test) : test(listed);
  }

 private:
  const Kmers* kmers_;
  StrandedIds ids_;
};

}  // namespace dmgrep
