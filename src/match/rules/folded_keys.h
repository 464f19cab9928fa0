#pragma once

#include "match/keys.h"

namespace dmgrep {

// Other keys, with their case folded.
class FoldedKeys : public KeySource {
 public:
  FoldedKeys(const KeySource& listed, bool utf8) : listed_(listed), utf8_(utf8) {}

  void read(KeyVisitor visit) const override;
  bool has_identities() const override { return listed_.has_identities(); }

 private:
  const KeySource& listed_;
  bool utf8_;
};

}  // namespace dmgrep
