#include "match/tokens/token_table.h"

namespace dmgrep {

TokenTable::TokenTable(TableReader& tables)
    : records_(tables.array<char>()),
      slots_(tables.array<Slot>()),
      filter_{tables.array<uint64_t>()},
      hash_(tables.value<TokenHash>()),
      shortest_(tables.number_up_to(kLongestKey)),
      longest_(tables.number_up_to(kLongestKey)),
      has_key_ending_in_cr_(tables.number_up_to(1) != 0) {
  for (const Slot& slot : slots_) {
    if (slot.tag == 0) continue;
    ++key_count_;
    check_tables(slot.record + kHeaderBytes < records_.size() &&
                 next_record(slot.record) <= records_.size() && tables.is_listed(pattern_at(slot.record)));
  }
  check_tables(key_count_ < slots_.size() && !filter_.words.empty() && shortest_ != 0);
}

void TokenTable::save(Output& tables) const {
  write_array(tables, records_);
  write_array(tables, slots_);
  write_array(tables, filter_.words);
  write_value(tables, hash_);
  write_value(tables, uint64_t{shortest_});
  write_value(tables, uint64_t{longest_});
  write_value(tables, uint64_t{has_key_ending_in_cr_});
}

void TokenTable::add(std::string_view key, PatternId pattern) {
  std::array<char, kHeaderBytes> header{static_cast<char>(key.size())};
  std::memcpy(&header[1], &pattern, sizeof pattern);
  if (records_.size() > UINT32_MAX) throw BudgetExceeded(kMemory, Budget::kUnlimited);
  records_.append(header);
  records_.append(key);
  ++key_count_;
  shortest_ = std::min(shortest_, key.size());
  longest_ = std::max(longest_, key.size());
  has_key_ending_in_cr_ |= key.back() == '\r';
}

void TokenTable::index(TokenHash hash, Duplicates& duplicates, Budget& budget) {
  constexpr uint64_t kKeysPerWord = 4;  // about one token in 200 then passes by chance
  hash_ = hash;
  records_.shrink_to_fit();
  filter_.words = Array<uint64_t>(budget, kMemory, key_count_ / kKeysPerWord + 1);
  // Half of the slots are free, or a fifth if memory is short.
  const uint64_t spare = std::clamp(budget.available() / 4 / sizeof(Slot), key_count_ / 4, key_count_);
  slots_ = Array<Slot>(budget, kMemory, key_count_ + spare + 1);

  Candidates batch;
  for (size_t record = 0; record < records_.size();) {
    size_t count = 0;
    for (; count < kBatch && record < records_.size(); ++count, record = next_record(record)) {
      batch.indexes[count] = record;
      batch.hashes[count] = hash(key_at(record));
      __builtin_prefetch(&slots_[home_of(batch.hashes[count])]);
    }
    for (const uint64_t hashed : std::span(batch.hashes).first(count))
      filter_.word_of(hashed) |= Bloom::bits_of(hashed);
    for (size_t at = 0; at < count; ++at) {
      Slot& slot = slots_[place_of(key_at(batch.indexes[at]), batch.hashes[at])];
      if (slot.tag == 0) {
        slot = {tag_of(batch.hashes[at]), batch.indexes[at]};
      } else {
        duplicates.note(pattern_at(slot.record), pattern_at(batch.indexes[at]));
      }
    }
  }
}

bool TokenTable::has(PatternId pattern, size_t& cursor) const {
  while (cursor < records_.size() && pattern_at(cursor) < pattern) cursor = next_record(cursor);
  return cursor < records_.size() && pattern_at(cursor) == pattern;
}

void TokenTable::prefetch(std::span<const uint64_t> hashes) const {
  constexpr size_t kCachedBytes = 256 * kKiB;  // within any processor's second-level cache
  if (slots_.bytes() <= kCachedBytes) return;
  for (const uint64_t hash : hashes) __builtin_prefetch(&slots_[home_of(hash)]);
  for (const uint64_t hash : hashes) {
    // Most keys are in their own slot or the next.
    const size_t home = home_of(hash);
    __builtin_prefetch(&records_[slots_[slots_[home].tag == tag_of(hash) ? home : after(home)].record]);
  }
}

}  // namespace dmgrep
