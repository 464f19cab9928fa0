#include "sequence/gapped_seeds.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <numeric>
#include <utility>
#include <vector>

#include "base/array.h"
#include "base/bits.h"
#include "match/duplicates.h"
#include "match/hit_buffer.h"
#include "sequence/gapped_kernel.h"

namespace dmgrep {
namespace {

constexpr const char* kGappedSeedsMemory = "the seeds of these motifs";
constexpr size_t kMaxKeysPerSeed = 64;
// A filter that stays in the first-level cache anyway gets spare words, up to this many.
constexpr uint64_t kRoomyWords = 4 * kKiB;

// A code is packed as one of the bases that it stands for, so a motif that accepts the code accepts that
// base.
constexpr std::array<uint8_t, 256> kPacked = [] {
  std::array<uint8_t, 256> packed{};
  packed['C'] = packed['Y'] = packed['S'] = packed['B'] = packed['N'] = 1;
  packed['G'] = packed['K'] = 2;
  packed['T'] = 3;
  return packed;
}();

uint64_t pack_onto(uint64_t window, char letter) {
  return window << 2 | kPacked[static_cast<uint8_t>(letter)];
}

// A bit for each packed value of the letters that `code` accepts.
unsigned packed_values(char code, const Codes& codes) {
  unsigned values = 0;
  for (const char letter : codes.accepted(code)) values |= 1U << pack_onto(0, letter);
  return values;
}

void expand(std::string_view key, const Codes& codes, std::vector<uint64_t>& windows) {
  windows.assign(1, 0);
  for (const char code : key) {
    const size_t count = windows.size();
    const unsigned values = packed_values(code, codes);
    for (unsigned others = values & (values - 1); others != 0; others &= others - 1) {
      for (size_t index = 0; index < count; ++index) {
        windows.push_back(windows[index] << 2 | std::countr_zero(others));
      }
    }
    for (size_t index = 0; index < count; ++index) {
      windows[index] = windows[index] << 2 | std::countr_zero(values);
    }
  }
}

struct PackedKey {
  uint64_t letters = 0;
  uint64_t plain = 0;  // the lower bit of each letter that is not ambiguous

  // The baseline instructions cannot count bits.
  uint64_t count_mismatches(uint64_t window) const {
    const uint64_t differences = window ^ letters;
    uint64_t counts = (differences | differences >> 1) & plain;
    counts = (counts + (counts >> 2)) & 0x3333333333333333;
    counts = (counts + (counts >> 4)) & 0x0F0F0F0F0F0F0F0F;
    return counts * 0x0101010101010101 >> 56;
  }
};

// Each mask has a run of words in the filter, and a bucket for each word.
struct GappedTables {
  GappedShape shape;
  PamFilter pams;
  uint32_t mismatches;
  Budget& budget;
  int shift = 0;
  Array<PackedKey> keys{budget, kGappedSeedsMemory};
  Array<uint32_t> words{budget, kGappedSeedsMemory};
  Array<uint32_t> starts{budget, kGappedSeedsMemory};  // of each bucket's entries
  Array<PatternId> entries{budget, kGappedSeedsMemory};

  MaskFilter filter(size_t mask) const { return {shape.masks[mask], shift}; }
  uint32_t first_bucket(size_t mask) const { return static_cast<uint32_t>(mask << (32 - shift)); }
};

// Each step goes over a whole stretch, so that one mask's filter stays in the cache, and so that what the
// next step needs can be fetched early.
class GappedScanner : public Scanner {
 public:
  explicit GappedScanner(const GappedTables& tables) : tables_(tables) {}

  void reset(uint64_t /*offset*/) override {}

  bool scan(const Block& block, HitSink sink) override {
    HitBuffer hits(sink);
    for (uint64_t from = block.offset; from < block.end() && !hits.stopped(); from += kStretch) {
      const Block stretch = block.slice(from, std::min(block.end(), from + kStretch));
      pack(stretch);
      const size_t count = filters_pams_ ? keep_beside_pams(stretch) : stretch.size;
      probe(count);
      look_up(stretch.offset, count, hits);
    }
    return hits.flush();
  }

 private:
  static constexpr size_t kStretch = PamFilter::kMostPlaces;
  static constexpr size_t kLookUps = 256;

  struct LookUp {
    uint32_t place;
    uint32_t bucket;
  };

  uint64_t window_at(size_t place) const { return uint64_t{earlier_[place]} << 32 | later_[place]; }

  void pack(const Block& stretch) {
    uint64_t before = 0;
    for (const char letter :
         stretch.slice(stretch.offset - std::min(stretch.history, tables_.shape.window), stretch.offset)
             .view())
      before = pack_onto(before, letter);
    for (size_t at = 0; at < kHalfWindow; ++at)
      halves_[at] = static_cast<uint32_t>(before >> 2 * (kHalfWindow - 1 - at));
    uint32_t* half = &halves_[kHalfWindow];
    for (const char letter : stretch.view())
      *half++ = static_cast<uint32_t>(before = pack_onto(before, letter));
  }

  // The later steps then see only the places kept, renumbered. Returns how many they are.
  size_t keep_beside_pams(const Block& stretch) {
    const size_t count = tables_.pams.find_places(stretch, bit_kernels_, kept_places_.data());
    for (size_t index = 0; index < count; ++index) {
      earlier_[index] = halves_[kept_places_[index]];
      later_[index] = halves_[kept_places_[index] + kHalfWindow];
    }
    return count;
  }

  void probe(size_t size) {
    const size_t words = words_for(size);
    std::array<uint64_t, kStretch / 64> passed;
    for (size_t mask = 0; mask < tables_.shape.masks.size(); ++mask) {
      probe_windows_(later_, earlier_, 64 * words, tables_.filter(mask),
                     &tables_.words[tables_.first_bucket(mask)], passed.data());
      passed[words - 1] &= ~uint64_t{0} >> (64 * words - size);
      for (size_t word = 0; word < words; ++word) {
        places_[word] |= passed[word];
        for (uint64_t bits = passed[word]; bits != 0; bits &= bits - 1)
          masks_[64 * word + std::countr_zero(bits)] |= uint64_t{1} << mask;
      }
    }
  }

  void look_up(uint64_t offset, size_t size, HitBuffer& hits) {
    std::array<LookUp, kLookUps + GappedShape::kMaxMasks> due;
    size_t count = 0;
    for (size_t from = 0; from < size; from += 64) {
      for (uint64_t places = std::exchange(places_[from / 64], 0); places != 0; places &= places - 1) {
        const auto place = static_cast<uint32_t>(from + std::countr_zero(places));
        for (uint64_t masks = std::exchange(masks_[place], 0); masks != 0; masks &= masks - 1) {
          const auto mask = static_cast<size_t>(std::countr_zero(masks));
          const MaskFilter filter = tables_.filter(mask);
          const uint32_t bucket =
              tables_.first_bucket(mask) + filter.word_of(filter.hash_of(window_at(place)));
          __builtin_prefetch(&tables_.starts[bucket]);
          due[count++] = {place, bucket};
        }
        if (count >= kLookUps) compare(offset, {due.data(), std::exchange(count, 0)}, hits);
      }
    }
    compare(offset, {due.data(), count}, hits);
  }

  void compare(uint64_t offset, std::span<const LookUp> due, HitBuffer& hits) const {
    const uint32_t* starts = tables_.starts.data();
    const PatternId* entries = tables_.entries.data();
    const PackedKey* keys = tables_.keys.data();
    for (const LookUp one : due) __builtin_prefetch(entries + starts[one.bucket]);
    for (const LookUp one : due) {  // a bucket that passed its filter is not empty, and seldom has over two
      __builtin_prefetch(keys + index_of(entries[starts[one.bucket]]));
      __builtin_prefetch(keys + index_of(entries[starts[one.bucket + 1] - 1]));
    }
    Hit last{};
    for (const LookUp one : due) {
      const uint64_t window = window_at(one.place);
      for (const PatternId key : std::span(entries + starts[one.bucket], entries + starts[one.bucket + 1])) {
        if (keys[index_of(key)].count_mismatches(window) > tables_.mismatches) continue;
        const uint64_t end = offset + (filters_pams_ ? kept_places_[one.place] : one.place) + 1;
        const Hit hit{end - std::min<uint64_t>(end, tables_.shape.window), end, key};
        if (hit != std::exchange(last, hit)) hits.add(hit);
      }
    }
  }

  const GappedTables& tables_;
  ProbeWindows probe_windows_ = window_prober();
  BitKernels bit_kernels_ = bit_kernels();
  bool filters_pams_ = tables_.pams.is_useful();
  // The 16 letters that end at each place, from that many places before the stretch.
  std::array<uint32_t, kHalfWindow + kStretch> halves_{};
  Array<uint16_t> kept_places_{filters_pams_ ? kStretch : 0};
  Array<uint32_t> kept_halves_{filters_pams_ ? 2 * kStretch : 0};
  uint32_t* earlier_ = filters_pams_ ? kept_halves_.data() : halves_.data();
  uint32_t* later_ = earlier_ + (filters_pams_ ? kStretch : kHalfWindow);
  std::array<uint64_t, kStretch / 64> places_{};  // a bit for each where some mask passed the filter
  std::array<uint64_t, kStretch> masks_{};        // and for each place, a bit for each such mask
};

class GappedSeeds : public Matcher {
 public:
  GappedSeeds(const KeySource& keys, const GappedShape& shape, const PamFilter& pams, const Codes& codes,
              uint32_t mismatches, Budget& budget)
      : tables_{shape, pams, mismatches, budget}, duplicates_(budget, kGappedSeedsMemory) {
    assert(shape.window <= GappedShape::kMaxWindow && !shape.masks.empty());
    pack_keys(keys, codes);
    fill_buckets(keys, codes);
    facts_.lookbehind = facts_.longest_hit = shape.window;
    facts_.engine = EngineUsed::kGappedSeeds;
    facts_.bytes = duplicates_.bytes() + tables_.keys.bytes() + tables_.words.bytes() +
                   tables_.starts.bytes() + tables_.entries.bytes();
  }

  std::unique_ptr<Scanner> make_scanner(Budget& /*budget*/, Wanted /*wanted*/) const override {
    return std::make_unique<GappedScanner>(tables_);
  }

  bool is_duplicate(PatternId key) const override { return duplicates_.contains(key); }

 private:
  void pack_keys(const KeySource& keys, const Codes& codes) {
    struct Listed {
      uint64_t identity;
      uint64_t packed;
      PatternId pattern;
    };
    Array<Listed> listed(tables_.budget, kGappedSeedsMemory);
    keys.for_each_piece([&](const KeyPiece& key) {
      PackedKey packed;
      for (const char code : key.bytes) {
        packed = {pack_onto(packed.letters, code), packed.plain << 2 | (codes.is_ambiguous(code) ? 0 : 1)};
      }
      tables_.keys.push_back(packed);
      listed.push_back({key.identity, packed.letters, key.pattern});
    });
    tables_.keys.shrink_to_fit();
    duplicates_.remove_from(listed, [](const Listed& one) { return std::pair(one.identity, one.packed); });
    facts_.pattern_count = listed.size();
  }

  void fill_buckets(const KeySource& keys, const Codes& codes) {
    const size_t masks = tables_.shape.masks.size();
    uint64_t count = 0;
    for_each_entry(keys, codes, [&](size_t /*mask*/, uint64_t /*window*/, PatternId /*key*/) { ++count; });
    if (count >= UINT32_MAX) throw Error("there are too many motifs");
    const uint64_t roomy =
        std::min({4 * count / masks, kRoomyWords, tables_.budget.available() / 64 / masks});
    const auto words_log =
        static_cast<int>(std::bit_width(std::max({count / masks, roomy, uint64_t{2}}))) - 1;
    tables_.shift = 32 - std::min(words_log, MaskFilter::kMostWordsLog);
    const size_t buckets = tables_.first_bucket(masks);
    tables_.budget.require((2 * buckets + count + 1) * sizeof(uint32_t), kGappedSeedsMemory);
    tables_.words.resize(buckets);
    tables_.starts.resize(buckets + 1);
    tables_.entries.resize(count);
    const auto mark = [this](size_t mask, uint64_t window) {
      const MaskFilter filter = tables_.filter(mask);
      const uint32_t hash = filter.hash_of(window);
      const uint32_t bucket = tables_.first_bucket(mask) + filter.word_of(hash);
      tables_.words[bucket] |= filter.bits_of(hash);
      return bucket;
    };
    Array<uint32_t>& starts = tables_.starts;
    for_each_entry(keys, codes,
                   [&](size_t mask, uint64_t window, PatternId /*key*/) { ++starts[mark(mask, window)]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for_each_entry(keys, codes, [&](size_t mask, uint64_t window, PatternId key) {
      tables_.entries[--starts[mark(mask, window)]] = key;
    });
  }

  template <class Visitor>
  void for_each_entry(const KeySource& keys, const Codes& codes, Visitor visit) const {
    std::vector<uint64_t> windows;
    keys.for_each_piece([&](const KeyPiece& key) {
      if (is_duplicate(key.pattern)) return;
      const PackedKey& packed = tables_.keys[index_of(key.pattern)];
      windows.assign(1, packed.letters);
      if (std::popcount(packed.plain) != std::ssize(key.bytes)) expand(key.bytes, codes, windows);
      for (size_t mask = 0; mask < tables_.shape.masks.size(); ++mask) {
        for (const uint64_t window : windows) {
          // Of those that differ only where the mask has gaps, one is enough.
          if (((window ^ windows[0]) & ~tables_.shape.masks[mask]) == 0) visit(mask, window, key.pattern);
        }
      }
    });
  }

  GappedTables tables_;
  DuplicateIds duplicates_;
};

}  // namespace

bool suits_gapped_seeds(std::string_view window, const Codes& codes) {
  size_t expansions = 1;
  for (const char code : window) {
    if (codes.is_ambiguous(code)) expansions *= std::popcount(packed_values(code, codes));
    if (expansions > kMaxKeysPerSeed) return false;
  }
  return true;
}

std::unique_ptr<Matcher> build_gapped_seeds(const KeySource& keys, const GappedShape& shape,
                                            const PamFilter& pams, const Codes& codes, uint32_t mismatches,
                                            Budget& budget) {
  return std::make_unique<GappedSeeds>(keys, shape, pams, codes, mismatches, budget);
}

}  // namespace dmgrep
