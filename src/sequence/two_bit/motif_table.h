#pragma once

#include <algorithm>
#include <cstdint>

#include "base/array.h"
#include "match/list_profile.h"
#include "sequence/two_bit/bases.h"

namespace dmgrep::two_bit {

// A motif of the list, and which way round it is. Members are in the order of their ids.
class Member {
 public:
  Member() = default;
  Member(PatternId id, bool is_flipped) : value_((index_of(id) + 1) << 1 | (is_flipped ? 1 : 0)) {}

  explicit operator bool() const { return value_ != 0; }
  PatternId id() const { return PatternId{(value_ >> 1) - 1}; }
  bool is_flipped() const { return (value_ & 1) != 0; }
  auto operator<=>(const Member&) const = default;  // NOLINT(modernize-use-nullptr): a fault of clang-tidy 14

 private:
  uint32_t value_ = 0;
};

// Bases in canonical form: the lesser of them and their reverse complement.
template <class Word>
struct Canonical {
  Word key;
  size_t home;  // in its table
  bool is_flipped;
  bool is_palindrome;
};

// The motifs of one length, by open addressing. A key has the first motif that is either of its strands.
template <class Word>
class MotifTable {
 public:
  static uint64_t bytes_for(uint64_t motifs) { return slots_for(motifs) * sizeof(Slot); }

  MotifTable(unsigned length, uint64_t motifs, Budget& budget, const char* what)
      : length_(length),
        mask_(mask_of<Word>(length)),
        room_(motifs),
        slots_(budget, what, slots_for(motifs)) {}

  unsigned length() const { return length_; }
  uint64_t bytes() const { return slots_.bytes(); }

  // Of the bases from `place` on. Starts to fetch their slot.
  Canonical<Word> prepare(const uint8_t* packed, size_t place) const {
    const Word forward = bases_at<Word>(packed, place) & mask_;
    const Word reverse = other_strand(forward, length_);
    const Word key = std::min(forward, reverse);
    const size_t home = scale(hash(key), slots_.size());
    __builtin_prefetch(&slots_[home]);
    __builtin_prefetch(reinterpret_cast<const char*>(&slots_[home]) + 3 * sizeof(Slot));
    return {key, home, reverse < forward, reverse == forward};
  }

  Member find(const Canonical<Word>& bases) const { return slots_[place_of(bases)].first; }

  // Returns the member that has the key already, if any.
  Member insert(const Canonical<Word>& bases, PatternId id) {
    Slot& slot = slots_[place_of(bases)];
    if (slot.first) return slot.first;
    if (room_-- == 0) throw_list_changed();
    std::memcpy(slot.key, &bases.key, sizeof slot.key);
    slot.first = Member(id, bases.is_flipped);
    return {};
  }

 private:
  struct Slot {
    char key[sizeof(Word)];  // as bytes, so that there is no padding
    Member first;
  };

  // A small table is sparse, so that a key that is absent seldom meets a full slot.
  static uint64_t slots_for(uint64_t motifs) {
    constexpr uint64_t kMostSpareSlots = 2048;
    return motifs + motifs / 2 + std::min(8 * motifs, kMostSpareSlots);
  }

  static uint64_t hash(uint64_t key) {
    const Uint128 product = Uint128{key} * kMultiplier;
    return (static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64)) * kMultiplier;
  }
  static uint64_t hash(Uint128 key) {
    return hash(hash(static_cast<uint64_t>(key)) + static_cast<uint64_t>(key >> 64));
  }

  size_t place_of(const Canonical<Word>& bases) const {
    size_t at = bases.home;
    while (slots_[at].first && load_word<Word>(slots_[at].key) != bases.key)
      at = at + 1 == slots_.size() ? 0 : at + 1;
    return at;
  }

  unsigned length_;
  Word mask_;
  uint64_t room_;
  Array<Slot> slots_;
};

}  // namespace dmgrep::two_bit
