#include "match/filter/filter_builder.h"

#include <algorithm>
#include <cmath>

#include "base/bits.h"
#include "platform/platform.h"

namespace dmgrep {
namespace {

// The thresholds in this file are round choices, with no recorded measurement, unless a comment derives them.

// A test is selective enough when one place in 2^this passes by chance.
constexpr double kSelectiveBits = 9;
// Bloom filters get many bits a member while they stay in a fast cache, and else enough to pass about 1%:
// at 12 a word has 5.3 members, which set 28% of its bits, and 0.28^4 is 0.6% before words vary in load.
constexpr uint64_t kGenerousBits = 64;
constexpr uint64_t kSparingBits = 12;
constexpr uint64_t kFastCacheWords = 128 * kKiB / sizeof(uint64_t);
constexpr uint64_t kMaxWords = UINT32_MAX;
// Up to this many stubs go to the buckets in turn; more are sorted by a byte, to keep like with like.
constexpr uint64_t kDistributedStubs = 32;
constexpr size_t kBuckets = 8;
// Levels spare the engine its cache misses only while they cause few themselves, and stubs this long need
// none.
constexpr uint64_t kMostLevelBytes = 2 * kMiB;
constexpr uint32_t kSelectiveLength = 16;

// The information in a byte of text, in bits. Large alphabets are mostly languages, whose letters depend on
// each other.
double information_per_byte(const ListProfile& profile) {
  double chance_of_equal = 0;
  for (const double share : profile.byte_share) chance_of_equal += share * share;
  const double bits = -std::log2(std::max(chance_of_equal, 1.0 / 256));
  return std::max(1.0, std::min(0.95 * bits, 1 + bits / 2));
}

uint64_t bloom_words(uint64_t members, uint64_t most_bytes) {
  const uint64_t wanted =
      std::max(members * kSparingBits / 64, std::min(members * kGenerousBits / 64, kFastCacheWords));
  return std::min({wanted, most_bytes / sizeof(uint64_t), kMaxWords}) + 1;
}

// The words of a quick table with `ample_bits` for each member or, if that is too large, as few as
// `least_bits`. Returns 0 if even that would take over half of the cache.
uint64_t quick_words(uint64_t members, uint64_t ample_bits, uint64_t least_bits, uint64_t most_bytes) {
  const uint64_t most =
      std::bit_floor(std::min(most_bytes, platform::core_cache_bytes() / 2) / sizeof(uint64_t));
  return members * least_bits > most * 64 ? 0 : std::min(std::bit_ceil(members * ample_bits / 64 + 1), most);
}

// Every band costs a pass over the text, so the `remaining` keys get one only if their stubs would be
// `longer` by enough, and if staying would spoil the band: make its selective masks less so, with no good
// stride to make up for that, or else let much of the text through.
bool deserves_band(uint32_t longer, uint64_t remaining, uint32_t band_stub, uint64_t band_keys,
                   double bits_per_byte, bool has_levels) {
  constexpr double kGoodStride = 8;
  constexpr double kLeakyBits = 3;
  if (band_keys + remaining <= kBuckets && band_stub > 2) return false;
  const double spare_bits = band_stub * bits_per_byte - std::log2(remaining);
  if (longer < band_stub) return longer >= 2 && !has_levels && spare_bits < kLeakyBits;
  return spare_bits <
         (band_keys <= kDistributedStubs ? kSelectiveBits + kGoodStride * bits_per_byte : kLeakyBits);
}

// Both edges first, then ever finer between them: bytes far apart are more selective than neighbours do.
void spread_offsets(ShuffleMasks& masks, size_t stub_length) {
  constexpr std::array<size_t, ShuffleMasks::kMaxOffsets> kOrder = {0, 7, 3, 5, 1, 2, 4, 6};
  const size_t count = std::min(stub_length, ShuffleMasks::kMaxOffsets);
  for (const size_t step : kOrder) {
    if (step >= count) continue;
    masks.offsets[masks.offset_count++] = count == 1 ? 0 : step * (stub_length - 1) / (count - 1);
  }
}

// Takes the keys' own bytes for a model of the text.
void drop_needless_offsets(ShuffleMasks& masks, const ListProfile& profile) {
  std::array<double, kBuckets> passing;
  passing.fill(1);
  for (uint8_t index = 0; index + 1 < masks.offset_count; ++index) {
    double total = 0;
    for (size_t bucket = 0; bucket < kBuckets; ++bucket) {
      double share = 0;
      for (size_t byte = 0; byte < profile.byte_share.size(); ++byte) {
        if ((masks.buckets[index].sets_of(byte) >> bucket & 1) != 0) share += profile.byte_share[byte];
      }
      total += passing[bucket] *= share;
    }
    if (index != 0 && total < std::exp2(-kSelectiveBits)) masks.offset_count = index + 1;
  }
}

}  // namespace

FilterBuilder::FilterBuilder(Filter empty, const ListProfile& profile, uint64_t longest, uint64_t most_bytes,
                             Levels levels)
    : filter_(std::move(empty)), profile_(profile), longest_(longest) {
  const double bits_per_byte = information_per_byte(profile);
  plan_bands(bits_per_byte, levels);
  for (size_t index = 0; index < plans_.size(); ++index) {
    const double share = static_cast<double>(plans_[index].key_count) / profile.key_count;
    const uint64_t band_bytes = std::max(kKiB, static_cast<uint64_t>(share * most_bytes));
    uint64_t left = band_bytes - (levels == Levels::kWanted ? plan_levels(index, band_bytes / 2) : 0);
    left -= std::min(left, plan_stubs(index, left / 2));
    plan_grams(index, bits_per_byte, left);
  }
}

uint32_t FilterBuilder::stub_for(uint64_t key_length) const {
  return static_cast<uint32_t>(std::min<uint64_t>({key_length, longest_, BandShape::kMaxStub}));
}

void FilterBuilder::plan_bands(double bits_per_byte, Levels levels) {
  std::vector<Band>& bands = filter_.bands_;
  uint64_t remaining = profile_.key_count;
  for (const LengthCount& group : profile_.lengths) {
    const uint32_t length = stub_for(group.length);
    if (bands.empty() ||
        deserves_band(length - bands.back().shape.stub_length, remaining, bands.back().shape.stub_length,
                      plans_.back().key_count, bits_per_byte, levels == Levels::kWanted)) {
      bands.emplace_back().shape.stub_length = length;
      spread_offsets(bands.back().masks, length);
      plans_.push_back({.lengths = {&group, 0}});
    }
    Plan& plan = plans_.back();
    plan.lengths = {plan.lengths.data(), plan.lengths.size() + 1};
    plan.key_count += group.count;
    remaining -= group.count;
    std::fill(band_of_length_.begin() + length, band_of_length_.end(), bands.size() - 1);
  }
}

// Returns the bytes that they take.
uint64_t FilterBuilder::plan_levels(size_t index, uint64_t most_bytes) {
  BandShape shape = filter_.bands_[index].shape;
  Plan& plan = plans_[index];
  uint64_t members = 0;
  for (const LengthCount& group : plan.lengths) {
    const uint32_t length = stub_for(group.length);
    const bool wanted =
        shape.level_count == 0 || (length > shape.reach() && shape.reach() < kSelectiveLength);
    if (wanted && shape.level_count < BandShape::kMaxLevels) shape.levels[shape.level_count++] = length;
    members += group.count * shape.level_count;
  }
  // A lone level is never probed, as the stubs say the same. Saved tables must still have a word for it.
  const uint64_t words = shape.level_count > 1 ? bloom_words(members, most_bytes) : 1;
  // Beside other bands, even one level is of use: it shows the engine which length to try.
  const bool useful = shape.level_count > 1 || (plans_.size() > 1 && shape.stub_length < kSelectiveLength);
  if (!useful || members * kSparingBits / 8 > std::min(most_bytes, kMostLevelBytes)) return 0;
  filter_.bands_[index].shape = shape;
  plan.level_words = words;
  return words * sizeof(uint64_t);
}

// Returns the bytes that they take.
uint64_t FilterBuilder::plan_stubs(size_t index, uint64_t most_bytes) {
  BandShape& shape = filter_.bands_[index].shape;
  Plan& plan = plans_[index];
  if (shape.stub_length <= QuickHash::kMaxLength)
    plan.stub_words = quick_words(plan.key_count, 48, 16, most_bytes);
  shape.has_quick_stubs = plan.stub_words != 0 ? 1 : 0;
  if (plan.stub_words == 0) plan.stub_words = bloom_words(plan.key_count, most_bytes);
  return plan.stub_words * sizeof(uint64_t);
}

// A longer stride takes fewer probes, but has more grams to enter, and shorter ones, which more of the text
// has. The costs, in cycles, only size the table: whether it is used is settled by the clock.
void FilterBuilder::plan_grams(size_t index, double bits_per_byte, uint64_t most_bytes) {
  constexpr double kQuickProbe = 1.3;
  constexpr double kBlockedProbe = 6;
  constexpr double kEntryPerPlace = 6.0 / (32 * kMiB);  // spread over a text of middling size
  constexpr uint32_t kMaxGram = 32;
  BandShape& shape = filter_.bands_[index].shape;
  Plan& plan = plans_[index];
  const auto keys = static_cast<double>(plan.key_count);
  const double passing_place = shape.has_quick_stubs != 0 ? 5 : 10;
  double least_cost = passing_place / 2;  // that of probing the stubs at every place
  const auto consider = [&](uint32_t stride, uint32_t longest_gram, uint64_t words, double probe,
                            double false_share) {
    const uint32_t length = std::min(shape.stub_length - stride + 1, longest_gram);
    const double passing = false_share + keys * (std::exp2(-bits_per_byte * length) -
                                                 std::exp2(-bits_per_byte * shape.stub_length));
    const double cost = probe / stride + passing_place * passing + kEntryPerPlace * keys * stride;
    if (cost >= least_cost) return;
    least_cost = cost;
    shape.stride = stride;
    shape.gram_length = length;
    shape.has_quick_grams = longest_gram == QuickHash::kMaxLength ? 1 : 0;
    plan.gram_words = words;
  };
  const uint64_t quick = quick_words(plan.key_count, 8 * 96, 8 * 16, most_bytes);
  for (uint32_t stride = 1; stride <= std::min(shape.stub_length, BandShape::kMaxStride); ++stride) {
    if (quick != 0 && stride <= BandShape::kMaxQuickStride)
      consider(stride, QuickHash::kMaxLength, quick, kQuickProbe, keys / static_cast<double>(8 * quick));
    const uint64_t words = bloom_words(plan.key_count * stride, most_bytes);
    const double set_share = 1 - std::exp(-3 * keys * stride / static_cast<double>(64 * words));
    const double false_share = set_share * set_share * set_share;
    consider(stride, 16, words, kBlockedProbe, false_share);
    consider(stride, kMaxGram, words, 1.5 * kBlockedProbe, false_share);
  }
}

uint64_t FilterBuilder::planned_bytes() const {
  uint64_t words = 0;
  for (const Plan& plan : plans_) words += plan.gram_words + plan.stub_words + plan.level_words;
  return words * sizeof(uint64_t);
}

void FilterBuilder::allocate(Budget& budget) {
  for (size_t index = 0; index < plans_.size(); ++index) {
    filter_.bands_[index].grams.words = Array<uint64_t>(budget, "the filter", plans_[index].gram_words);
    filter_.bands_[index].stubs.words = Array<uint64_t>(budget, "the filter", plans_[index].stub_words);
    filter_.bands_[index].levels.words = Array<uint64_t>(budget, "the filter", plans_[index].level_words);
  }
}

size_t FilterBuilder::band_of(size_t key_length) const {
  const size_t index = band_of_length_[std::min<size_t>(key_length, BandShape::kMaxStub)];
  if (index >= plans_.size() || key_length < filter_.bands_[index].shape.stub_length) throw_list_changed();
  return index;
}

void FilterBuilder::add_grams(Band& band, const char* end) {
  const BandShape& shape = band.shape;
  const char* last_gram = end - shape.gram_length;
  if (shape.has_quick_grams != 0) {
    const QuickHash hash_of = band.quick_gram_hash();
    for (size_t distance = 0; distance < shape.stride; ++distance)
      set_bit(band.grams.words, 8 * hash_of(last_gram - distance) + distance);
    return;
  }
  with_fixed_hash(shape.gram_length, [&](auto hash_of) {
    for (size_t distance = 0; distance < shape.stride; ++distance) {
      const uint64_t hash = hash_of(last_gram - distance);
      insert(band.grams, hash, Band::gram_bits(hash, distance));
    }
  });
}

void FilterBuilder::add(std::string_view key) {
  const size_t index = band_of(key.size());
  Band& band = filter_.bands_[index];
  const BandShape& shape = band.shape;
  const char* end = key.data() + key.size();
  const char* stub = end - shape.stub_length;
  if (shape.has_quick_stubs != 0) {
    set_bit(band.stubs.words, band.quick_stub_hash()(stub));
  } else {
    const uint64_t hash = with_fixed_hash(shape.stub_length, [&](auto hash_of) { return hash_of(stub); });
    insert(band.stubs, hash, Bloom::bits_of(hash));
  }
  add_grams(band, end);
  const size_t probed_levels = shape.level_count > 1 ? shape.level_count : 0;
  for (size_t level = 0; level < probed_levels && shape.levels[level] <= key.size(); ++level) {
    const size_t length = shape.levels[level];
    const uint64_t hash = with_fixed_hash(length, [&](auto hash_of) { return hash_of(end - length); });
    insert(band.levels, hash, length == key.size() ? Bloom::bits_of(hash) : Bloom::second_bits_of(hash));
  }
  Plan& plan = plans_[index];
  for (const char byte : std::span(end - shape.run_length(), end)) plan.is_in_run[byte & 0xFF] = true;
  // Buckets by the high half of the byte make the masks of a one-byte stub exact for ASCII.
  const auto middle = static_cast<uint8_t>(stub[shape.stub_length / 2]);
  const size_t bucket = shape.stub_length == 1                ? middle / 16
                        : plan.key_count <= kDistributedStubs ? plan.added++
                                                              : middle;
  for (size_t test = 0; test < band.masks.offset_count; ++test) {
    plan.buckets_of[test][stub[band.masks.offsets[test]] & 0xFF] |= 1U << bucket % kBuckets;
  }
}

void FilterBuilder::insert(Bloom& bloom, uint64_t hash, uint64_t bits) {
  uint64_t* word = &bloom.word_of(hash);
  __builtin_prefetch(word, 1);
  waiting_[waiting_count_++] = {word, bits};
  if (waiting_count_ == waiting_.size()) flush();
}

void FilterBuilder::flush() {
  for (const Insertion& next : std::span(waiting_).first(std::exchange(waiting_count_, 0)))
    *next.word |= next.bits;
}

Filter FilterBuilder::finish() {
  flush();
  for (size_t index = 0; index < plans_.size(); ++index) {
    Band& band = filter_.bands_[index];
    for (size_t test = 0; test < band.masks.offset_count; ++test) {
      for (unsigned byte = 0; byte < 256; ++byte) {
        band.masks.buckets[test].add(byte, plans_[index].buckets_of[test][byte]);
        if (plans_[index].is_in_run[byte]) band.alphabet.add_exactly(byte);
      }
    }
    drop_needless_offsets(band.masks, profile_);
  }
  return std::move(filter_);
}

}  // namespace dmgrep
