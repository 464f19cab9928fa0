#include "match/tokens/token_table.h"

#include "match/tokens/bloom_batch.h"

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
                 next_record(slot.record) <= records_.size() && !key_at(slot.record).empty() &&
                 tables.is_listed(pattern_at(slot.record)));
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

  std::array<uint64_t, kBatch> hashes;
  for (size_t record = 0; record < records_.size();) {
    size_t count = 0;
    for (size_t ahead = record; count < kBatch && ahead < records_.size(); ahead = next_record(ahead)) {
      const uint64_t hashed = hashes[count++] = hash(key_at(ahead));
      __builtin_prefetch(&slots_[home_of(hashed)]);
      __builtin_prefetch(&filter_.word_of(hashed));
    }
    for (const uint64_t hashed : std::span(hashes).first(count)) {
      filter_.word_of(hashed) |= Bloom::bits_of(hashed);
      Slot& slot = slots_[place_of(key_at(record), hashed, home_of(hashed))];
      if (slot.tag == 0) {
        slot = {tag_of(hashed), static_cast<uint32_t>(record)};
      } else {
        duplicates.note(pattern_at(slot.record), pattern_at(record));
      }
      record = next_record(record);
    }
  }
}

bool TokenTable::has(PatternId pattern, size_t& cursor) const {
  while (cursor < records_.size() && pattern_at(cursor) < pattern) cursor = next_record(cursor);
  return cursor < records_.size() && pattern_at(cursor) == pattern;
}

std::span<TokenTable::Candidate> TokenTable::sift(std::span<const uint64_t> hashes, Candidate* room) const {
  constexpr size_t kCachedBytes = 256 * kKiB;  // within any processor's second-level cache
  const Bloom::View filter = filter_.view();
  if (filter_.words.bytes() > kCachedBytes) {
    for (const uint64_t hash : hashes) __builtin_prefetch(&filter.words[filter.index(hash)]);
  }
  Candidate* end = room;
  for_each_passing(filter, hashes, [&](uint32_t index) {
    *end = {index, static_cast<uint32_t>(home_of(hashes[index]))};
    __builtin_prefetch(&slots_[end++->place]);
  });
  if (bytes() <= kCachedBytes) return {room, end};
  for (Candidate& candidate : std::span(room, end)) {
    size_t place = candidate.place;
    while (slots_[place].tag != tag_of(hashes[candidate.index]) && slots_[place].tag != 0)
      place = after(place);
    candidate.place = place;
    const size_t record = slots_[place].record;
    __builtin_prefetch(records_.data() + record);
    __builtin_prefetch(records_.data() + std::min(record + kHeaderBytes + longest_, records_.size()));
  }
  return {room, end};
}

}  // namespace dmgrep
