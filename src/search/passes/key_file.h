#pragma once

#include <cstdint>
#include <vector>

#include "io/spill_file.h"
#include "match/keys.h"
#include "match/match_rules.h"

namespace dmgrep {

// Keys in a temporary file.
class KeyFile : public KeySource {
 public:
  explicit KeyFile(bool has_identities) : has_identities_(has_identities) {}

  void append(const KeyPiece& piece);
  // Frees the write buffer.
  void finish() { file_.move_to_disk(); }
  uint64_t key_count() const { return key_count_; }

  void read(KeyVisitor visit) const override;
  bool has_identities() const override { return has_identities_; }

 private:
  // Many are written side by side, outside the budget.
  static constexpr size_t kBufferSize = 32 * kKiB;

  SpillFile file_{kBufferSize};
  bool has_identities_;
  uint64_t key_count_ = 0;
};

struct Partition {
  std::vector<KeyFile> parts;
  bool keys_alike = true;       // all have one hash, so that no partition can separate them
  bool has_untidy_key = false;  // one starts with a byte-order mark or ends in a CR
};

// Deals keys out by a hash of their start, keeping their order. Keys that the rules take for equal share a
// part, and they fall the same way whenever `count` and `seed` are the same.
Partition partition_keys(const KeySource& keys, const MatchRules& rules, size_t count, uint64_t seed);

}  // namespace dmgrep
