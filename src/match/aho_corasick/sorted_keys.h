#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "base/array.h"
#include "base/bytes.h"
#include "match/aho_corasick/stored_keys.h"

namespace dmgrep {

// The stored keys in byte order, equal ones by pattern.
class SortedKeys {
 public:
  SortedKeys(const StoredKeys& stored, Budget& budget) : stored_(stored), keys_(budget, "Aho-Corasick") {
    keys_.reserve(stored.count());
    stored.for_each([this](StoredKeys::Id id) { keys_.push_back({0, id, 0}); });
    sort();
  }

  static uint64_t bytes_for(uint64_t key_count) { return key_count * sizeof(Key); }

  size_t size() const { return keys_.size(); }
  std::string_view key(size_t index) const { return view(keys_[index]); }
  PatternId pattern(size_t index) const { return stored_.pattern(keys_[index].id); }
  // How many bytes a key shares with the one before it.
  uint32_t shared(size_t index) const { return keys_[index].shared; }
  // The size of the keys' trie, the root included.
  uint64_t prefix_count() const { return prefix_count_; }

 private:
  struct Key {
    uint64_t order;  // the first bytes, as a number that sorts as they do
    StoredKeys::Id id;
    uint32_t shared;
  };

  std::string_view view(const Key& key) const { return stored_.key(key.id); }

  void sort() {
    for (Key& key : keys_) {
      const std::string_view bytes = view(key);
      for (size_t at = 0; at < sizeof key.order; ++at) {
        key.order = key.order << 8 | (at < bytes.size() ? static_cast<uint8_t>(bytes[at]) : 0);
      }
    }
    std::sort(keys_.begin(), keys_.end(), [this](const Key& a, const Key& b) {
      if (a.order != b.order) return a.order < b.order;
      const int difference = view(a).compare(view(b));
      return difference != 0 ? difference < 0 : a.id < b.id;
    });
    std::string_view before;
    for (Key& key : keys_) {
      const std::string_view bytes = view(key);
      key.shared = static_cast<uint32_t>(
          common_prefix_length(before.data(), bytes.data(), std::min(before.size(), bytes.size())));
      prefix_count_ += bytes.size() - key.shared;
      before = bytes;
    }
  }

  const StoredKeys& stored_;
  Array<Key> keys_;
  uint64_t prefix_count_ = 1;
};

}  // namespace dmgrep
