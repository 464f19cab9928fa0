#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "match/filter/filter.h"
#include "match/list_profile.h"

namespace dmgrep {

class FilterBuilder {
 public:
  enum class Levels { kNone, kWanted };

  // Plans a filter for the profile's keys, cut to `longest` bytes, within about `most_bytes`.
  FilterBuilder(Filter empty, const ListProfile& profile, uint64_t longest, uint64_t most_bytes,
                Levels levels);

  uint64_t planned_bytes() const;
  void allocate(Budget& budget);
  // `key` must have a word of readable bytes after it.
  void add(std::string_view key);
  Filter finish();

 private:
  struct Plan {
    std::span<const LengthCount> lengths;
    uint64_t key_count = 0;
    uint64_t gram_words = 0;
    uint64_t stub_words = 0;
    uint64_t level_words = 0;
    uint64_t added = 0;
    std::array<std::array<uint8_t, 256>, ShuffleMasks::kMaxOffsets> buckets_of{};  // by offset, then byte
    std::array<bool, 256> is_in_run{};
  };

  struct Insertion {
    uint64_t* word;
    uint64_t bits;
  };

  void insert(Bloom& bloom, uint64_t hash, uint64_t bits);
  void flush();
  void plan_bands(double bits_per_byte, Levels levels);
  uint64_t plan_levels(size_t index, uint64_t most_bytes);
  uint32_t stub_for(uint64_t key_length) const;
  uint64_t plan_stubs(size_t index, uint64_t most_bytes);
  void plan_grams(size_t index, double bits_per_byte, uint64_t most_bytes);
  size_t band_of(size_t key_length) const;
  void add_grams(Band& band, const char* end);

  Filter filter_;
  const ListProfile& profile_;
  uint64_t longest_;
  std::vector<Plan> plans_;
  std::array<Insertion, 64> waiting_{};  // while their words are fetched
  size_t waiting_count_ = 0;
  std::array<uint8_t, BandShape::kMaxStub + 1> band_of_length_{};
};

}  // namespace dmgrep
