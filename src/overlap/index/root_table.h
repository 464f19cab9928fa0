#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#include "base/array.h"
#include "overlap/index/gram_hash.h"
#include "overlap/index/packed.h"

namespace dmgrep {

// Where each string of one length, or gram, first starts in a text.
// A bucket is one cache line, and holds a byte of each gram's hash, so that a miss rarely reads the text.
class RootTable {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  // It grows past the `expected` number of grams if it must.
  RootTable(const char* text, size_t length, uint64_t expected, Budget& budget)
      : text_(text), hash_(length), budget_(budget), expected_(expected), room_(expected) {
    while (room_ > kSmallTable) room_ /= kGrowth;
    buckets_ = {budget, kIndexMemory, buckets_for(room_)};
  }
  static uint64_t bytes_for(uint64_t grams) { return buckets_for(grams) * sizeof(Bucket); }

  uint64_t hash(const char* gram) const { return hash_(gram); }
  void prefetch(uint64_t hash) const { __builtin_prefetch(&buckets_[home(hash)]); }

  uint32_t find(const char* gram) const { return find(gram, hash_(gram)); }
  uint32_t find(const char* gram, uint64_t hash) const {
    for (size_t at = home(hash);; at = after(at)) {
      const uint32_t start = find_in(buckets_[at], gram, hash);
      if (start != kAbsent || buckets_[at].count < kSlots) return start;
    }
  }

  // Returns the earlier start of the text's gram at `start`, or adds the gram and returns kAbsent.
  uint32_t find_or_add(uint32_t start, uint64_t hash) {
    for (size_t at = home(hash);; at = after(at)) {
      Bucket& bucket = buckets_[at];
      const uint32_t earlier = find_in(bucket, text_ + start, hash);
      if (earlier != kAbsent) return earlier;
      if (bucket.count == kSlots) continue;
      bucket.add(start, hash);
      if (++size_ > room_) grow();
      return kAbsent;
    }
  }

  uint64_t bytes() const { return buckets_.bytes(); }

 private:
  static constexpr uint32_t kSlots = 12;  // of five bytes each, which with the count make 64
  // So a gram costs 6.4 bytes. A round choice: the fuller the buckets, the more overflow into the next.
  static constexpr uint32_t kMeanFill = 10;
  // A large text may be mostly repeats, so its table starts small, and grows this many times at a step. If
  // it has no repeats, 1/8 + 1/64 + ... = 1/7 of its grams are then added twice.
  static constexpr uint64_t kGrowth = 8;
  static constexpr uint64_t kSmallTable = uint64_t{1} << 23;  // grams, which take 51 MiB; a round choice

  struct Bucket {
    uint8_t tags[kSlots];
    uint32_t count;
    uint32_t starts[kSlots];

    void add(uint32_t start, uint64_t hash) {
      tags[count] = tag(hash);
      starts[count++] = start;
    }
  };

  void grow() {
    room_ = room_ < expected_ ? std::min((room_ + 1) * kGrowth, expected_) : 2 * size_;
    const Array<Bucket> old = std::exchange(buckets_, {budget_, kIndexMemory, buckets_for(room_)});
    for (const Bucket& bucket : old) {
      uint64_t hashes[kSlots];
      for (uint32_t slot = 0; slot < bucket.count; ++slot)
        prefetch(hashes[slot] = hash_(text_ + bucket.starts[slot]));
      for (uint32_t slot = 0; slot < bucket.count; ++slot) {
        size_t at = home(hashes[slot]);
        while (buckets_[at].count == kSlots) at = after(at);
        buckets_[at].add(bucket.starts[slot], hashes[slot]);
      }
    }
  }

  static uint64_t buckets_for(uint64_t grams) { return grams / kMeanFill + 1; }
  static uint8_t tag(uint64_t hash) { return std::max<uint8_t>(hash & 0xFF, 1); }  // 0 is an empty slot
  // Scales 32 bits of the hash to the number of buckets, without a division.
  size_t home(uint64_t hash) const { return (hash >> 32) * buckets_.size() >> 32; }
  size_t after(size_t bucket) const { return bucket + 1 == buckets_.size() ? 0 : bucket + 1; }

  // The top bit of each byte of `word` that equals `byte`. No sum carries into the next byte. For 2A:
  //
  //   word                     2A  2B  AA  00
  //   differences              00  01  80  2A
  //   low seven bits + 7F      7F  80  7F  A9   the top bit is set if any of them was
  //   | differences | 7F       7F  FF  FF  FF
  //   inverted                 80  00  00  00
  template <class Word>
  static Word equal_bytes(Word word, uint8_t byte) {
    constexpr Word kOnes = ~Word{0} / 0xFF;
    constexpr Word kLowBits = kOnes * 0x7F;
    const Word differences = word ^ (kOnes * byte);
    return ~(((differences & kLowBits) + kLowBits) | differences | kLowBits);
  }

  // A call to memcmp would take longer than the rest of a look-up.
  bool is_same_gram(const char* one, const char* other) const {
    const size_t length = hash_.length();
    if (length < 8) return std::memcmp(one, other, length) == 0;
    uint64_t different = load_word<uint64_t>(one + length - 8) ^ load_word<uint64_t>(other + length - 8);
    for (size_t at = 0; at + 8 < length; at += 8)
      different |= load_word<uint64_t>(one + at) ^ load_word<uint64_t>(other + at);
    return different == 0;
  }

  uint32_t find_in(const Bucket& bucket, const char* gram, uint64_t hash) const {
    // Bit 7 of byte n stands for slot n, and bit 6 for slot n + 8.
    uint64_t hits = equal_bytes(load_word<uint64_t>(bucket.tags), tag(hash)) |
                    equal_bytes(load_word<uint32_t>(bucket.tags + 8), tag(hash)) >> 1;
    for (; hits != 0; hits &= hits - 1) {
      const int bit = std::countr_zero(hits);
      const uint32_t start = bucket.starts[bit / 8 + (bit % 8 == 7 ? 0 : 8)];
      if (is_same_gram(text_ + start, gram)) return start;
    }
    return kAbsent;
  }

  const char* text_;
  GramHash hash_;
  Budget& budget_;
  uint64_t expected_;
  uint64_t room_;
  uint64_t size_ = 0;
  Array<Bucket> buckets_;
};

}  // namespace dmgrep
