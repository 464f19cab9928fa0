// The loops here write every place to their list, and move on only past those that pass, so that nothing is
// left to mispredict. Most are scalar, but are still compiled for each set of instructions, as the newer
// shifts save them a third of their time.

#include "match/filter/band_tests.h"

#include <algorithm>
#include <cstring>

#include "base/bits.h"
#include "base/simd_targets.h"
#include "platform/platform.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/filter/band_tests.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dmgrep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Probes `bloom` for `count` strings. `keep(kept, index, hash, word)` writes entry `kept` of its list, and
// says whether that stays. Returns how many do. Outside the cache, the words are fetched a batch ahead.
template <class StringAt, class Keep>
size_t probe_all(const Bloom& bloom, size_t length, size_t count, StringAt string_at, Keep keep) {
  const bool is_cached = bloom.words.bytes() <= platform::core_cache_bytes() / 2;
  const auto probe = [](auto hash_of, Bloom::View view, bool at_once, size_t total, StringAt at, Keep stays) {
    size_t kept = 0;
    for (size_t index = 0; at_once && index < total; ++index) {
      const uint64_t hash = hash_of(at(index));
      kept += stays(kept, index, hash, view.words[view.index(hash)]) ? 1 : 0;
    }
    std::array<uint64_t, 128> hashes;
    for (size_t first = 0; !at_once && first < total; first += hashes.size()) {
      const size_t size = std::min(hashes.size(), total - first);
      for (size_t index = 0; index < size; ++index) {
        hashes[index] = hash_of(at(first + index));
        __builtin_prefetch(&view.words[view.index(hashes[index])]);
      }
      for (size_t index = 0; index < size; ++index)
        kept += stays(kept, first + index, hashes[index], view.words[view.index(hashes[index])]) ? 1 : 0;
    }
    return kept;
  };
  // All is passed by value, so that it can stay in registers.
  return with_fixed_hash(
      length, [&](auto hash_of) { return probe(hash_of, bloom.view(), is_cached, count, string_at, keep); });
}

// Eight probes, each with a bit for kStride places, fill kStride bytes of the bitmap.
template <size_t kStride = BandShape::kMaxQuickStride>
void test_quick_grams(const Band& band, const char* grams, size_t count, PlaceBits& passed) {
  if constexpr (kStride > 1) {
    if (band.shape.stride < kStride) return test_quick_grams<kStride - 1>(band, grams, count, passed);
  }
  const QuickHash hash_of = band.quick_gram_hash();
  const auto* table = reinterpret_cast<const uint8_t*>(band.grams.words.data());
  auto* out = reinterpret_cast<char*>(passed.data());
  for (const char* end = grams + count; grams < end; grams += 8 * kStride, out += kStride) {
    uint64_t bits = 0;
    HWY_UNROLL(8)
    for (size_t probe = 1; probe <= 8; ++probe)
      bits = (bits << kStride) + table[hash_of(grams + (8 - probe) * kStride)];
    std::memcpy(out, &bits, sizeof bits);
  }
}

void test_blocked_grams(const Band& band, const char* grams, size_t count, PlaceBits& passed) {
  struct Marks {
    uint32_t place;
    uint32_t distances;
  };
  const size_t stride = band.shape.stride;
  const uint64_t within_stride = (uint64_t{1} << stride) - 1;
  std::fill_n(passed.begin(), words_for(count) + 1, 0);
  std::array<Marks, 512> marks;
  for (size_t from = 0; from < count; from += marks.size() * stride) {
    const size_t passing = probe_all(
        band.grams, band.shape.gram_length, std::min(marks.size(), (count - from + stride - 1) / stride),
        [=](size_t index) { return grams + from + index * stride; },
        [within_stride, out = marks.data()](size_t kept, size_t index, uint64_t hash, uint64_t word) {
          const auto distances = static_cast<uint32_t>(Band::gram_distances(hash, word) & within_stride);
          out[kept] = {static_cast<uint32_t>(index), distances};
          return distances != 0;
        });
    for (const Marks& mark : std::span(marks).first(passing)) {
      const size_t place = from + mark.place * stride;
      passed[place / 64] |= uint64_t{mark.distances} << place % 64;
      passed[place / 64 + 1] |= uint64_t{mark.distances} >> 1 >> (63 - place % 64);
    }
  }
}

// A bit first stands for a run of one byte that starts there. Each round joins two runs, which may overlap.
void join_runs(PlaceBits& runs, size_t word_count, size_t length) {
  const hn::CappedTag<uint64_t, 4> d;
  for (size_t covered = 1; covered < length;) {
    const int step = static_cast<int>(std::min(covered, length - covered));
    for (size_t word = 0; word < word_count; word += Lanes(d)) {
      const auto here = LoadU(d, &runs[word]);
      const auto further =
          Or(ShiftRightSame(here, step), ShiftLeftSame(LoadU(d, &runs[word + 1]), 64 - step));
      StoreU(And(here, further), d, &runs[word]);
    }
    covered += step;
  }
}

void mark_grams(const Band& band, const char* text, size_t count, PlaceBits& passed) {
  const char* grams = text + 1 - band.shape.gram_length;
  (band.shape.has_quick_grams != 0 ? test_quick_grams<> : test_blocked_grams)(band, grams, count, passed);
}

size_t probe_quick_stubs(const Band& band, const char* stubs, uint16_t* places, size_t count) {
  const QuickHash hash_of = band.quick_stub_hash();
  const uint64_t* words = band.stubs.words.data();
  size_t kept = 0;
  HWY_UNROLL(4)
  for (size_t index = 0; index < count; ++index) {
    const size_t place = places[index];
    const uint64_t bit = hash_of(stubs + place);
    places[kept] = static_cast<uint16_t>(place);
    kept += has_bit(words, bit) ? 1 : 0;
  }
  return kept;
}

size_t probe_stubs(const Band& band, const char* text, uint16_t* places, size_t count) {
  const char* stubs = text + 1 - band.shape.stub_length;
  if (band.shape.has_quick_stubs != 0) return probe_quick_stubs(band, stubs, places, count);
  return probe_all(
      band.stubs, band.shape.stub_length, count, [=](size_t index) { return stubs + places[index]; },
      [places](size_t kept, size_t index, uint64_t hash, uint64_t word) {
        places[kept] = places[index];
        return (~word & Bloom::bits_of(hash)) == 0;
      });
}

}  // namespace dmgrep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dmgrep {

void test_masks(const Band& band, const NeighbourTest* neighbour, const char* text, size_t count,
                PlaceBits& passed) {
  match_masks(band.masks, text + 1 - band.shape.stub_length, neighbour, text + 1, count, passed.data());
}

void test_runs(const Band& band, const char* text, size_t count, PlaceBits& passed) {
  const size_t length = band.shape.run_length();
  match_masks(ShuffleMasks::for_one_byte(band.alphabet), text + 1 - length, nullptr, nullptr, count + length,
              passed.data());
  DMGREP_SIMD_DISPATCH(join_runs, HWY_STATIC_DISPATCH(join_runs))(passed, words_for(count + length), length);
}

void test_grams(const Band& band, const char* text, size_t count, PlaceBits& passed) {
  DMGREP_SIMD_DISPATCH(mark_grams, HWY_STATIC_DISPATCH(mark_grams))(band, text, count, passed);
}

size_t keep_stub_ends(const Band& band, const char* text, uint16_t* places, size_t count) {
  return DMGREP_SIMD_DISPATCH(probe_stubs, HWY_STATIC_DISPATCH(probe_stubs))(band, text, places, count);
}

}  // namespace dmgrep
#endif
