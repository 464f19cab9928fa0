#include "match/fingerprint/suffix_search.h"

#include <algorithm>
#include <cassert>

namespace dmgrep {
namespace {

// Every length weighs at least a quarter of the average, which bounds the depth.
uint32_t add_subtree(std::span<const LengthCount> lengths, uint64_t least_weight, LengthTree& tree) {
  if (lengths.empty()) return 0;
  uint64_t total = 0;
  for (const LengthCount& group : lengths) total += group.count + least_weight;
  size_t middle = 0;
  for (uint64_t below = 0; 2 * (below += lengths[middle].count + least_weight) < total;) ++middle;

  const auto node = static_cast<uint32_t>(tree.size());
  tree.push_back(
      {static_cast<uint32_t>(lengths[middle].length), {}, static_cast<uint32_t>(lengths[middle].count), {}});
  tree[node].next = {add_subtree(lengths.first(middle), least_weight, tree),
                     add_subtree(lengths.subspan(middle + 1), least_weight, tree)};
  return node;
}

// A choice without a branch, for outcomes that cannot be predicted. Negated, true is all ones and false is
// zero.
uint32_t select(bool condition, uint32_t if_true, uint32_t if_false) {
  return if_false ^ ((if_true ^ if_false) & -static_cast<uint32_t>(condition));
}

}  // namespace

LengthTree make_length_tree(const ListProfile& profile, size_t window, const Fingerprinter& fingerprinter,
                            Budget& budget) {
  std::vector<LengthCount> lengths;
  for (const LengthCount& group : profile.lengths) {
    if (lengths.empty() || lengths.back().length < window) {
      lengths.push_back({std::min<uint64_t>(group.length, window), 0});
    }
    lengths.back().count += group.count;
  }
  LengthTree tree(budget, "the table of fingerprints", 1);
  tree.reserve(lengths.size() + 1);
  add_subtree(lengths, profile.key_count / (4 * lengths.size()), tree);
  for (LengthNode& node : tree) node.power = fingerprinter.power(node.length);
  return tree;
}

uint64_t most_entries(const LengthTree& tree, uint32_t node, uint64_t markers) {
  if (node == 0) return 0;
  return tree[node].key_count * (markers + 1) + most_entries(tree, tree[node].next[0], markers) +
         most_entries(tree, tree[node].next[1], markers + 1);
}

SuffixSearch::SuffixSearch(const LengthTree& tree, const SuffixTable& table) : tree_(tree), table_(table) {
  first_node_.fill(kRootLength);
  for (uint32_t node = kRootLength; node < tree.size(); ++node) {
    if (tree[node].length < first_node_.size()) first_node_[tree[node].length] = node;
  }
}

SuffixSearch::Slot SuffixSearch::last_hit(TextFingerprints& text, uint64_t end, uint64_t longest) const {
  Slot last = SuffixTable::kNone;
  for (uint32_t at = kRootLength; at != 0;) {
    const LengthNode& node = tree_[at];
    at = node.next[0];
    if (node.length > longest) continue;
    const Digest digest = digest_before(text, end, node);
    if (const Slot slot = table_.find(digest, digest.hash())) {
      last = slot;
      at = table_[slot].is_marker != 0 ? node.next[1] : 0;
    }
  }
  return last;
}

inline SuffixSearch::Slot SuffixSearch::recall(TextFingerprints& text, uint64_t end, size_t length) {
  const uint32_t bytes = load_word<uint32_t>(text.block().at(end) - kTinyBytes) &
                         load_word<uint32_t>(mask_of_last(length) + Digest::kLiteralBytes - kTinyBytes);
  // The top byte of a product with 2^32 over the golden ratio depends on all four bytes.
  Memo& memo = memos_[bytes * 0x9E3779B1 >> 24];
  if (memo.bytes != bytes || memo.length != length) [[unlikely]] {
    memo = {bytes, static_cast<uint32_t>(length), find(text, end, length)};
  }
  return memo.slot;
}

void SuffixSearch::find_all(TextFingerprints& text, uint64_t base, std::span<const uint16_t> places,
                            const CandidateFinder& finder, Slot* found) {
  assert(places.size() <= kBatch);
  size_t count = 0;
  for (size_t index = 0; index < places.size(); ++index) {
    const size_t hint = finder.longest_at(places[index]);
    // One comparison tests for 1 to kTinyBytes, as no hint wraps round:
    //
    //   hint       0          1     4     5
    //   hint - 1   SIZE_MAX   0     3     4
    //   is tiny    no         yes   yes   no
    found[index] = hint - 1 < kTinyBytes ? recall(text, base + places[index], hint) : SuffixTable::kNone;
    if (found[index] != SuffixTable::kNone) continue;
    Probe& probe = probes_[count++];
    probe.index = static_cast<uint16_t>(index);
    probe.node = first_node_[hint];
    // A hint may be the length of no key: the filter sees only the ends of long ones.
    probe.hinted = tree_[probe.node].length == hint;
  }
  for (std::span<Probe> live(probes_.data(), count); !live.empty();) {
    for (Probe& probe : live) {
      const Digest digest = digest_before(text, base + places[probe.index], tree_[probe.node]);
      probe.first = digest.first;
      probe.second = digest.second;
      probe.length = digest.length;
      probe.hash = digest.hash();
      table_.prefetch(probe.hash);
    }
    for (Probe& probe : live) {
      probe.slot = table_.guess(probe.hash, probe.doubtful);
      __builtin_prefetch(&table_[probe.slot].first);
      __builtin_prefetch(&table_[probe.slot].shorter);
    }
    live = live.first(conclude(live, found));
  }
}

// Notes what each probe found, and moves those that go on to the front. Returns how many do. The selects
// spell out this table:
//
//   the probe found    the answer so far becomes    next length      next, if the length was a hint
//   nothing            what it was                  shorter          from the root
//   a key or head      that entry                   none, or longer  none
//   only a marker      the entry's `shorter`        longer           none
//
// A key or head leads on to longer lengths only if it is a marker too.
size_t SuffixSearch::conclude(std::span<Probe> live, Slot* found) const {
  size_t kept = 0;
  for (const Probe& probe : live) {
    Slot slot = select(table_[probe.slot].equals(probe.digest()), probe.slot, SuffixTable::kNone);
    // Doubtful and not found, as one branch that is seldom taken; && would make two.
    if (static_cast<int>(probe.doubtful) > static_cast<int>(slot != 0)) [[unlikely]] {
      slot = table_.find(probe.digest(), probe.hash);
    }
    const SuffixTable::Entry& entry = table_[slot];
    const LengthNode& node = tree_[probe.node];
    const uint16_t index = probe.index;
    const bool hit = slot != SuffixTable::kNone;
    found[index] =
        select(hit, select((entry.is_key | entry.is_head) != 0, slot, entry.shorter), found[index]);
    const uint32_t next = probe.hinted
                              ? select(hit, 0, kRootLength)
                              : select(hit, select(entry.is_marker != 0, node.next[1], 0), node.next[0]);
    live[kept].index = index;
    live[kept].node = next;
    live[kept].hinted = false;
    kept += next != 0 ? 1 : 0;
  }
  return kept;
}

}  // namespace dmgrep
