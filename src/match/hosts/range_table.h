#pragma once

#include <vector>

#include "base/array.h"
#include "match/hosts/hosts.h"

namespace dmgrep {

// The listed ranges of addresses. Two of them are either apart or one within the other, so those that hold an
// address are all around the last one that starts at or before it.
class RangeTable {
 public:
  RangeTable() = default;
  // Takes those keys for which is_range() holds.
  RangeTable(const KeySource& keys, Budget& budget);

  static bool is_range(const KeyPiece& key) {
    return std::ranges::any_of(key.bytes, [](char byte) { return byte == '/' || byte == ':'; });
  }

  uint64_t size() const { return entries_.size(); }
  uint64_t bytes() const { return entries_.bytes() + duplicates_.bytes(); }
  bool is_duplicate(PatternId pattern) const { return std::ranges::binary_search(duplicates_, pattern); }

  // Finds the listed addresses that end in the block, which has kLookbehind bytes of history or all since
  // `origin`. Whether one goes on after the block, or stands within a name, is left to the HostRule.
  void find(const Block& block, uint64_t origin, FunctionRef<void(const Hit&)> visit) const;

  static constexpr size_t kLookbehind = 64;

 private:
  static constexpr uint32_t kOutermost = UINT32_MAX;

  struct Entry {
    AddressRange range;
    uint64_t identity;
    PatternId pattern;
    uint32_t enclosing;
  };

  void look_up(std::string_view text, uint64_t end, std::vector<Hit>& hits) const;

  Array<Entry> entries_;
  Array<PatternId> duplicates_;
  bool has_v6_ = false;
};

}  // namespace dmgrep
