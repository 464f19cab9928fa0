#include "match/filter/filter.h"

namespace dmgrep {
namespace {

bool grams_are_sound(const Band& band) {
  const BandShape& shape = band.shape;
  if (shape.stride == 0) return true;
  const bool can_be_quick = shape.stride <= BandShape::kMaxQuickStride &&
                            shape.gram_length <= QuickHash::kMaxLength &&
                            std::has_single_bit(band.grams.words.size());
  return shape.gram_length != 0 && shape.gram_length <= shape.stub_length &&
         shape.stride <= std::min(shape.stub_length - shape.gram_length + 1, BandShape::kMaxStride) &&
         (shape.has_quick_grams != 0 ? can_be_quick : !band.grams.words.empty());
}

bool is_sound(const Band& band) {
  const BandShape& shape = band.shape;
  const bool stubs_fit = shape.has_quick_stubs != 0 ? shape.stub_length <= QuickHash::kMaxLength &&
                                                          std::has_single_bit(band.stubs.words.size())
                                                    : !band.stubs.words.empty();
  const bool levels_fit = shape.level_count <= BandShape::kMaxLevels &&
                          (shape.level_count == 0 || !band.levels.words.empty()) &&
                          std::ranges::max(shape.levels) <= BandShape::kMaxStub;
  return shape.stub_length <= BandShape::kMaxStub && grams_are_sound(band) && stubs_fit && levels_fit &&
         band.masks.offset_count != 0 && band.masks.offset_count <= ShuffleMasks::kMaxOffsets &&
         std::ranges::max(band.masks.offsets) < shape.stub_length;
}

}  // namespace

void Filter::load(TableReader& tables) {
  for (auto count = tables.value(); count != 0; --count) {
    Band band{tables.value<BandShape>(),       tables.value<ShuffleMasks>(),
              tables.value<NibbleSets>(),      Bloom{tables.array<uint64_t>()},
              Bloom{tables.array<uint64_t>()}, Bloom{tables.array<uint64_t>()}};
    check_tables(is_sound(band) && (bands_.empty() || bands_.back().shape.reach() < band.shape.stub_length));
    bands_.push_back(std::move(band));
  }
}

void Filter::save(Output& tables) const {
  write_value(tables, uint64_t{bands_.size()});
  for (const Band& band : bands_) {
    write_value(tables, band.shape);
    write_value(tables, band.masks);
    write_value(tables, band.alphabet);
    for (const Bloom* bloom : {&band.grams, &band.stubs, &band.levels}) write_array(tables, bloom->words);
  }
}

uint64_t Filter::bytes() const {
  uint64_t total = 0;
  for (const Band& band : bands_) {
    total += band.grams.words.bytes() + band.stubs.words.bytes() + band.levels.words.bytes();
  }
  return total;
}

}  // namespace dmgrep
