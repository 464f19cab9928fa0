#pragma once

// Names the keys that end at a place in the text, among those no longer than the window.
//
// The simple way looks up the text's last m bytes for each length m that keys have. This searches the lengths
// as a binary tree instead: a key leaves a marker, the digest of its own end, at every shorter length on the
// way to its own, so a hit sends the search to longer lengths and a miss to shorter ones. Each entry links to
// the longest key that is its suffix, so the last hit names them all. With the keys og, blog and catalog, the
// root is 4, and catalog leaves the marker alog, which links to og:
//
//   text ends in   at length 4     then                   keys
//   ...catalog     alog: marker    7, catalog: key        catalog, and by its link og
//   ....dialog     alog: marker    7, miss                og, by the marker's link
//   ....weblog     blog: key       no marker, so done     blog, and by its link og
//   ...bulldog     miss            2, og: key             og
//
// The tree is balanced by the number of keys, which leaves few markers when most keys have one length.

#include <array>
#include <cstdint>
#include <span>

#include "base/bits.h"
#include "base/bytes.h"
#include "match/filter/candidate_finder.h"
#include "match/fingerprint/suffix_table.h"
#include "match/fingerprint/text_fingerprints.h"
#include "match/list_profile.h"

namespace dmgrep {

struct LengthNode {
  uint32_t length;
  std::array<uint32_t, 2> next;  // after a miss and after a hit; always a later node, or 0 for none
  uint32_t key_count;
  Fingerprint power;
};

// Node 0 is no node, and node 1 the root.
using LengthTree = Array<LengthNode>;
inline constexpr uint32_t kRootLength = 1;

// Longer keys count as their heads, of `window` bytes.
LengthTree make_length_tree(const ListProfile& profile, size_t window, const Fingerprinter& fingerprinter,
                            Budget& budget);
// Keys and markers, if none are equal.
uint64_t most_entries(const LengthTree& tree, uint32_t node = kRootLength, uint64_t markers = 0);

// Reads kLiteralBytes before `end`, whatever the length.
inline Digest digest_before(TextFingerprints& text, uint64_t end, const LengthNode& node) {
  if (node.length > Digest::kLiteralBytes) {
    const Fingerprint fingerprint = text.of(end, node.length, node.power);
    return {fingerprint.first, fingerprint.second, node.length};
  }
  const char* mask = mask_of_last(node.length);
  const char* bytes = text.block().at(end) - Digest::kLiteralBytes;
  return {load_word<uint64_t>(bytes) & load_word<uint64_t>(mask),
          load_word<uint64_t>(bytes + 8) & load_word<uint64_t>(mask + 8), node.length};
}

class SuffixSearch {
 public:
  using Slot = SuffixTable::Slot;
  static constexpr size_t kBatch = 256;

  SuffixSearch(const LengthTree& tree, const SuffixTable& table);

  // The last entry hit, be it a marker, by a search among lengths up to `longest`.
  Slot last_hit(TextFingerprints& text, uint64_t end, uint64_t longest) const;
  // The longest key or head that ends at `end`, among lengths up to `longest`.
  Slot find(TextFingerprints& text, uint64_t end, uint64_t longest) const {
    return key_or_head(last_hit(text, end, longest));
  }
  // As find() among all lengths, for up to kBatch ends at `base + place`. The searches advance in step, so
  // that their cache misses overlap and no outcome has to be predicted. Where the finder knows the longest
  // key that may be there, that length is tried first, and nearly always settles it.
  void find_all(TextFingerprints& text, uint64_t base, std::span<const uint16_t> places,
                const CandidateFinder& finder, Slot* found);

 private:
  struct Probe {
    uint64_t first;
    uint64_t hash;
    uint64_t second;
    uint32_t length;
    uint32_t node;
    Slot slot;
    uint16_t index;
    bool doubtful;
    bool hinted;

    Digest digest() const { return {first, second, length}; }
  };

  // Keys this short can end at a large share of all places, so the answers for them are remembered.
  static constexpr size_t kTinyBytes = 4;
  struct Memo {
    uint32_t bytes = 0;
    uint32_t length = 0;
    Slot slot = SuffixTable::kNone;
  };

  Slot recall(TextFingerprints& text, uint64_t end, size_t length);
  size_t conclude(std::span<Probe> live, Slot* found) const;
  Slot key_or_head(Slot slot) const {
    const SuffixTable::Entry& entry = table_[slot];
    return (entry.is_key | entry.is_head) != 0 ? slot : entry.shorter;
  }

  const LengthTree& tree_;
  const SuffixTable& table_;
  std::array<uint32_t, BandShape::kMaxStub + 1> first_node_;  // by the finder's hint
  std::array<Probe, kBatch> probes_;
  std::array<Memo, 256> memos_;
};

}  // namespace dmgrep
