#pragma once

#include <string>

#include "match/keys.h"
#include "sequence/motif_rules.h"

namespace dmgrep {

// A pass renumbers its keys, so a matcher cannot tell their strands from their ids. This writes into each key
// what depends on its strand. With edits, kReverseMark comes before a key of the reverse strand. Otherwise
// the PAMs stand round the key, as strict codes.
class MarkedKeys : public KeySource {
 public:
  static constexpr char kReverseMark = '<';

  // `keys` must outlive this.
  MarkedKeys(const KeySource& keys, const MotifRules& rules, StrandedIds ids);

  void read(KeyVisitor visit) const override;
  bool has_identities() const override { return keys_.has_identities(); }

 private:
  struct Marks {
    std::string before;
    std::string after;
  };

  const KeySource& keys_;
  StrandedIds ids_;
  Marks forward_;
  Marks reverse_;
};

}  // namespace dmgrep
