#include "match/aho_corasick/stored_keys.h"

#include <algorithm>

namespace dmgrep {

uint64_t StoredKeys::words_for(const ListProfile& profile) {
  uint64_t words = 2 * kPaddingWords;
  for (const LengthCount& group : profile.lengths) words += group.count * words_of_key(group.length);
  return words;
}

StoredKeys::StoredKeys(const KeySource& keys, const ListProfile& profile, Budget& budget)
    : words_(budget, "Aho-Corasick", words_for(profile)) {
  const uint64_t end = words_.size() - kPaddingWords;
  uint64_t id = kPaddingWords;
  uint64_t length = 0;
  keys.for_each_piece([&](const KeyPiece& piece) {
    if (length + piece.bytes.size() == 0) return;
    if (id + words_of_key(length + piece.bytes.size()) > end) throw_list_changed();
    length +=
        piece.bytes.copy(reinterpret_cast<char*>(&words_[id + kHeaderWords]) + length, piece.bytes.size());
    if (!piece.last) return;
    words_[id] = index_of(piece.pattern);
    words_[id + 1] = static_cast<uint32_t>(length);
    id = after(id);
    count_key(std::exchange(length, 0));
  });
  if (id != end || count_ != profile.key_count) throw_list_changed();
}

StoredKeys::StoredKeys(TableReader& tables) : words_(tables.array<uint32_t>()) {
  check_tables(words_.size() >= 2 * kPaddingWords && words_.size() < UINT32_MAX);
  for_each([&](Id id) {
    check_tables(is_within(id, tables));
    count_key(key(id).size());
  });
  check_tables(total_length_ < UINT32_MAX - 2);
}

bool StoredKeys::is_within(Id id, const TableReader& tables) const {
  const uint64_t end = words_.size() - kPaddingWords;
  return id >= kPaddingWords && id < end && after(id) <= end && !key(id).empty() &&
         tables.is_listed(pattern(id));
}

void StoredKeys::count_key(uint64_t length) {
  ++count_;
  total_length_ += length;
  longest_ = std::max(longest_, length);
}

}  // namespace dmgrep
