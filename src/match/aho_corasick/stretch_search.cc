#include "match/aho_corasick/stretch_search.h"

#include <algorithm>

#include "base/bits.h"
#include "record/lines.h"

namespace dmgrep {
namespace {

// These are round choices, which affect only speed.
// Hits are dense once one place in this many has one, and until a quarter of a stretch is left open.
constexpr size_t kDenseOneIn = 24;
// A first test is not worth its pass when only one place in this many is open.
constexpr size_t kFewOpenOneIn = 8;
// A round costs as much as trying one place in this many. They stop after a few that do not pay.
constexpr size_t kRoundCostsOneIn = 32;
constexpr ptrdiff_t kFruitlessRounds = 3;
constexpr unsigned kRestingStretches = 16;
constexpr size_t kLongSkip = 256;

}  // namespace

StretchSearch::StretchSearch(const Filter& filter, const HashedTrie& trie, const StoredKeys& keys,
                             std::optional<char> line_end, LeftmostPicks* picks)
    : filter_(filter),
      keys_(keys),
      line_end_(line_end),
      picks_(picks),
      lines_(line_end.value_or('\n')),
      walker_(trie, keys) {
  for (const Band& band : filter.bands()) bands_.push_back({{band, filter.neighbours()}});
}

uint64_t StretchSearch::search(const Block& block, uint64_t from, uint64_t origin, int64_t& credit,
                               HitBuffer& hits) {
  const size_t history = std::min(from - origin, from - block.offset + block.history);
  for (;; size_ = std::max(kLeastPlaces, size_ / 4)) {
    const size_t count = std::min<uint64_t>(size_, block.end() - from);
    if (find_hits({block.at(from), count, from + count == block.end(), credit}, history))
      return report(block, from, count, hits);
    if (credit < 0 || size_ == kLeastPlaces) return from;
  }
}

bool StretchSearch::find_hits(const Stretch& stretch, size_t history) {
  walker_.start(stretch.text, stretch.count, history);
  closed_hits_ = 0;
  if (is_dense_) lines_.start(stretch.text, stretch.count);
  for (size_t index = 0; index < bands_.size(); ++index) {
    if (!search_band(index, stretch)) return false;
  }
  return true;
}

bool StretchSearch::search_band(size_t index, const Stretch& stretch) {
  if (is_dense_ && closed_hits_ != 0) {
    const size_t open = count_bits(lines_.open_places().data(), stretch.count);
    if (open == 0) return true;
    if (open * kFewOpenOneIn < stretch.count) {
      candidates_ = lines_.open_places();
      return settle_lines(index, stretch);
    }
  }
  bool is_done = false;
  bands_[index].first_test.run(stretch.text, stretch.count, candidates_, [&] {
    // The filter may have looked at the byte after it, which has not come yet.
    if (stretch.ends_block) set_bit(candidates_, stretch.count - 1);
    is_done = is_dense_ ? settle_lines(index, stretch) : try_places(index, stretch, candidates_);
  });
  return is_done;
}

bool StretchSearch::settle_lines(size_t index, const Stretch& stretch) {
  unsigned& rest = bands_[index].rest;
  lines_.keep_open(candidates_);
  const auto count_of = [&](PlaceBits& places) {
    return static_cast<ptrdiff_t>(count_bits(places.data(), stretch.count));
  };
  const auto round_cost = static_cast<ptrdiff_t>(stretch.count / kRoundCostsOneIn);
  ptrdiff_t left = rest == 0 || --rest == 0 ? count_of(candidates_) : 0;
  ptrdiff_t saved = 0;
  for (ptrdiff_t best = 0; left > round_cost && saved > best - kFruitlessRounds * round_cost;
       best = std::max(best, saved)) {
    lines_.take_firsts(candidates_, firsts_);
    const size_t known_hits = walker_.hit_count();
    if (!try_places(index, stretch, firsts_)) return false;
    left -= count_of(firsts_);
    saved -= round_cost;
    if (walker_.hit_count() == known_hits) continue;
    lines_.close_from(walker_.hit_places());
    lines_.keep_open(candidates_);
    const ptrdiff_t before = std::exchange(left, count_of(candidates_));
    saved += before - left;
  }
  if (saved < 0) rest = kRestingStretches;
  const size_t hits_before = walker_.hit_count();
  if (!try_places(index, stretch, candidates_)) return false;
  if (walker_.hit_count() != hits_before) {
    candidates_ = walker_.hit_places();
    lines_.take_firsts(candidates_, walker_.hit_places());
    lines_.close_from(walker_.hit_places());
  }
  if (std::exchange(closed_hits_, walker_.hit_count()) != walker_.hit_count()) lines_.close_whole();
  return true;
}

bool StretchSearch::try_places(size_t index, const Stretch& stretch, PlaceBits& places) {
  const Band& band = filter_.bands()[index];
  size_t count = list_bits(places.data(), stretch.count, list_.data());
  count = keep_stub_ends(band, stretch.text, list_.data(), count);
  if (filter_.neighbours().test() != nullptr) count = keep_edges(stretch, count);
  return walker_.walk(band.shape.stub_length, {list_.data(), count}, stretch.credit);
}

// Keeps the listed places after which a word or line may end. The last few may lack a character to go by.
size_t StretchSearch::keep_edges(const Stretch& stretch, size_t count) {
  const Neighbours& neighbours = filter_.neighbours();
  const size_t known = stretch.count - (stretch.ends_block ? 1 : 0);
  size_t kept = 0;
  for (const uint16_t place : std::span(list_).first(count)) {
    const char* next = stretch.text + place + 1;
    bool may_end = neighbours.test()->passes(*next) || place >= known;
    if (neighbours.has_wide_words() && static_cast<uint8_t>(*next) >= 0xC0 &&
        place + kMaxUtf8Length < stretch.count) {
      may_end = !is_letter_.get({next, kMaxUtf8Length},
                                [](Character letter) { return is_word_character(letter.code); });
    }
    list_[kept] = place;
    kept += may_end ? 1 : 0;
  }
  return kept;
}

uint64_t StretchSearch::report(const Block& block, uint64_t from, size_t count, HitBuffer& hits) {
  uint64_t next = from + count;
  if (walker_.hit_count() != 0) {
    const std::span places(list_.data(), list_bits(walker_.hit_places().data(), count, list_.data()));
    for (const uint16_t place : places) {
      const uint64_t end = from + place + 1;
      walker_.visit_keys(place, [&](StoredKeys::Id id) {
        const Hit hit{end - keys_.key(id).size(), end, keys_.pattern(id)};
        if (picks_ != nullptr) return !picks_->offer(hit, hits);
        hits.add(hit);
        return !line_end_;
      });
    }
    if (line_end_) next = std::max(next, past_line_of_hit(block, from + places.back() + 1, *line_end_));
  }
  if (line_end_) {
    is_dense_ = is_dense_ ? 4 * count_bits(lines_.open_places().data(), count) < count
                          : walker_.hit_count() * kDenseOneIn >= count;
  }
  if (next - from - count >= kLongSkip) {
    size_ = std::max(kLeastPlaces, size_ / 2);
  } else if (walker_.hit_count() < TrieWalker::kMostHits / 4) {
    size_ = std::min(kMaxPlaces, 2 * size_);
  }
  return next;
}

}  // namespace dmgrep
