// A token is a word, a line or a field. Where a hit must be a whole token, searching is a look-up in a set.
#pragma once

#include <array>
#include <cstring>
#include <optional>

#include "match/duplicates.h"
#include "match/filter/bloom.h"
#include "match/tokens/token_hash.h"

namespace dmgrep {

// An exact set of short keys. A Bloom filter, small enough for the cache, turns most tokens away. The others
// go through a hash table to the keys, and their bytes are compared.
class TokenTable {
 public:
  static constexpr size_t kLongestKey = UINT8_MAX;

  explicit TokenTable(Budget& budget) : records_(budget, kMemory) {}
  explicit TokenTable(TableReader& tables);
  void save(Output& tables) const;

  // Keys are added in the order of their patterns, and then indexed once. Both throw BudgetExceeded.
  void add(std::string_view key, PatternId pattern);
  void index(TokenHash hash, Duplicates& duplicates, Budget& budget);

  // Whether `pattern` was added. Patterns must be asked for in order, with a `cursor` that starts at 0.
  bool has(PatternId pattern, size_t& cursor) const;

  uint64_t key_count() const { return key_count_; }
  size_t shortest() const { return shortest_; }
  size_t longest() const { return longest_; }
  bool has_key_ending_in_cr() const { return has_key_ending_in_cr_; }
  uint64_t bytes() const { return records_.bytes() + slots_.bytes() + filter_.words.bytes(); }

  // Calls `found(index, pattern)` in order, for each `token_at(index)` that is a key, unless `skips(index)`.
  // With kPadded, TokenHash::kShort bytes can be read at any token.
  template <bool kPadded, class TokenAt, class Skips, class Found>
  void look_up(size_t count, TokenAt token_at, Skips skips, Found found) const {
    const TokenHash hasher = hash_;
    const size_t longest = std::max(longest_, TokenHash::kShort);  // a short token is hashed without a branch
    std::array<uint64_t, kBatch> hashes;
    std::array<Candidate, kBatch> candidates;
    for (size_t first = 0; first < count; first += kBatch) {
      const size_t size = std::min(kBatch, count - first);
      for (size_t at = 0; at < size; ++at) {
        const std::string_view token = token_at(first + at);
        hashes[at] = token.size() - 1 >= longest ? 0 : kPadded ? hasher.of_padded(token) : hasher(token);
      }
      for (const Candidate& candidate : sift({hashes.data(), size}, candidates.data())) {
        const size_t index = first + candidate.index;
        if (skips(index)) continue;
        const Slot& slot = slots_[place_of(token_at(index), hashes[candidate.index], candidate.place)];
        if (slot.tag != 0) found(index, pattern_at(slot.record));
      }
    }
  }

  // The same for one token, which is slower unless it spares the others.
  std::optional<PatternId> find_padded(std::string_view token) const {
    if (token.size() < shortest_ || token.size() > longest_) return std::nullopt;
    const uint64_t hash = hash_.of_padded(token);
    if (!filter_.view().may_contain(hash)) return std::nullopt;
    const Slot& slot = slots_[place_of(token, hash, home_of(hash))];
    return slot.tag != 0 ? std::optional(pattern_at(slot.record)) : std::nullopt;
  }

 private:
  static constexpr const char* kMemory = "the table of whole patterns";
  // Each step is taken for this many tokens before the next, so that their cache misses overlap.
  static constexpr size_t kBatch = 256;
  // A record is a key's length, its pattern, and its bytes.
  static constexpr size_t kHeaderBytes = 1 + sizeof(PatternId);

  struct Slot {
    uint32_t tag;  // 0 in a free slot
    uint32_t record;
  };

  struct Candidate {
    uint32_t index;  // in its batch
    uint32_t place;  // no earlier slot holds it
  };

  static uint32_t tag_of(uint64_t hash) { return static_cast<uint32_t>(hash) | 1; }
  // The hash is mixed once more, as runs of full slots would grow from any pattern that is left in it.
  size_t home_of(uint64_t hash) const { return (hash * 0x9E3779B97F4A7C15 >> 32) * slots_.size() >> 32; }
  size_t after(size_t place) const { return place + 1 == slots_.size() ? 0 : place + 1; }

  // The slot that holds `token`, or the free one where it would go, from `place` on.
  size_t place_of(std::string_view token, uint64_t hash, size_t place) const {
    for (;; place = after(place)) {
      const Slot slot = slots_[place];
      if (slot.tag == tag_of(hash) ? key_at(slot.record) == token : slot.tag == 0) return place;
    }
  }

  std::string_view key_at(size_t record) const {
    return {&records_[record + kHeaderBytes], static_cast<uint8_t>(records_[record])};
  }
  PatternId pattern_at(size_t record) const { return load_word<PatternId>(&records_[record + 1]); }
  size_t next_record(size_t record) const { return record + kHeaderBytes + key_at(record).size(); }

  // Lists the hashes that pass the filter, and starts to fetch what their look-ups will read.
  std::span<Candidate> sift(std::span<const uint64_t> hashes, Candidate* room) const;

  Array<char> records_;
  Array<Slot> slots_;
  Bloom filter_;
  TokenHash hash_;
  uint64_t key_count_ = 0;
  size_t shortest_ = kLongestKey;
  size_t longest_ = 0;
  bool has_key_ending_in_cr_ = false;
};

}  // namespace dmgrep
