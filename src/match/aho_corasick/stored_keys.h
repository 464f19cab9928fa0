#pragma once

#include <cstdint>
#include <string_view>

#include "base/array.h"
#include "match/list_profile.h"
#include "match/tables.h"

namespace dmgrep {

// All the keys in memory, in the order of their patterns. Each follows its pattern and its length, so that
// one cache miss finds all three, and has 16 readable bytes on either side.
class StoredKeys {
 public:
  using Id = uint32_t;  // where a key's header is, in words
  static constexpr Id kNone = 0;
  // Keys here, and the automaton's states, are numbered in 32 bits.
  static bool can_hold(const ListProfile& profile) {
    return profile.total_bytes < UINT32_MAX - 2 && words_for(profile) < UINT32_MAX;
  }

  StoredKeys(const KeySource& keys, const ListProfile& profile, Budget& budget);
  explicit StoredKeys(TableReader& tables);
  void save(Output& tables) const { write_array(tables, words_); }

  static uint64_t bytes_for(const ListProfile& profile) { return words_for(profile) * sizeof(uint32_t); }
  uint64_t bytes() const { return words_.bytes(); }
  uint64_t count() const { return count_; }
  uint64_t total_length() const { return total_length_; }
  uint64_t longest() const { return longest_; }

  PatternId pattern(Id id) const { return PatternId{words_[id]}; }
  std::string_view key(Id id) const {
    return {reinterpret_cast<const char*>(&words_[id + kHeaderWords]), words_[id + 1]};
  }
  void prefetch(Id id) const { __builtin_prefetch(&words_[id]); }
  // For an id from saved tables: whether what it would name can be read and reported.
  bool is_within(Id id, const TableReader& tables) const;

  template <class Visit>
  void for_each(Visit visit) const {
    for (uint64_t id = kPaddingWords; id + kPaddingWords < words_.size(); id = after(id))
      visit(static_cast<Id>(id));
  }

 private:
  static constexpr size_t kHeaderWords = 2;
  static constexpr size_t kPaddingWords = 4;

  static uint64_t words_of_key(uint64_t length) { return kHeaderWords + (length + 3) / 4; }
  static uint64_t words_for(const ListProfile& profile);
  uint64_t after(uint64_t id) const { return id + words_of_key(words_[id + 1]); }
  void count_key(uint64_t length);

  Array<uint32_t> words_;
  uint64_t count_ = 0;
  uint64_t total_length_ = 0;
  uint64_t longest_ = 0;
};

}  // namespace dmgrep
