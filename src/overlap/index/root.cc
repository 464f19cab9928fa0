#include "overlap/index/root.h"

#include <array>
#include <cassert>
#include <numeric>

#include "base/bits.h"
#include "overlap/text/strand.h"

namespace dmgrep {
namespace {

// From this depth on, even four letters spell as many windows as a text can have positions: 4^16 = 2^32.
constexpr uint32_t kSparseDepth = 16;
// Below this, grams are so short that most of them recur.
constexpr uint64_t kShortestSampledChunk = 20;
// Measured on a Zen 3: adding a byte to a dense root takes as long as winnowing about this many.
constexpr uint64_t kScannedBytesPerAddedByte = 24;

// These are round choices, not measured.
constexpr uint32_t kMaxDenseDepth = 32;  // deeper roots cost more to hash and save few boxes
constexpr uint32_t kHashesAhead = 32;
constexpr uint64_t kProbesAhead = 8;
constexpr uint64_t kCachedTableBytes = 512 * kKiB;  // only a larger table is prefetched in a scan
constexpr uint64_t kFirstBatch = 128;               // windows; after a match, the next is often near
constexpr uint32_t kBytesPerVariantBit = 16;

// No more than there are positions, nor than the text's letters can spell.
uint64_t most_windows(std::string_view text, std::span<const Range> segments, uint32_t depth) {
  const uint64_t positions = total_size(segments);
  if (depth >= kSparseDepth) return positions;
  std::array<bool, 256> seen{};
  for (const char byte : text) seen[static_cast<uint8_t>(byte)] = true;
  const uint64_t letters = std::ranges::count(seen, true);
  uint64_t spellings = 1;
  for (uint32_t i = 0; i < depth && spellings < positions; ++i) spellings *= letters;
  return std::min(spellings, positions);
}

// With room to spare, which costs little here: a look-up that fails goes on past every full bucket.
uint64_t expected_grams(uint64_t size, const Winnower& winnower) {
  return (size + size / 3) / winnower.mean_gap() + 16;
}

}  // namespace

// A deep root means few boxes, and a shallow one lets a scan skip further; halfway serves both.
RootShape RootShape::dense(uint64_t min_length) {
  if (min_length <= kSparseDepth) return min_length;
  return std::min<uint64_t>(std::midpoint(uint64_t{kSparseDepth}, min_length), kMaxDenseDepth);
}

RootShape RootShape::smallest(uint64_t min_length) {
  if (min_length < kShortestSampledChunk) return dense(min_length);
  return {Winnower(min_length).window_length(), true};
}

RootShape RootShape::fastest(uint64_t min_length, uint64_t size, uint64_t scanned, const Budget& budget) {
  const bool pays = size <= scanned / kScannedBytesPerAddedByte;
  return pays && RootTable::bytes_for(size) <= budget.available() / 4 ? dense(min_length)
                                                                      : smallest(min_length);
}

Root::Root(std::string_view text, std::span<const Range> segments, RootShape shape, Budget& budget)
    : text_(text),
      depth_(shape.depth),
      winnower_(shape.depth),
      segments_(budget, kIndexMemory, segments.size()),
      windows_(text.data(), depth_, shape.is_sampled ? 0 : most_windows(text, segments, depth_), budget) {
  std::ranges::transform(segments, segments_.begin(), [](Range segment) {
    return Bounds{static_cast<uint32_t>(segment.begin), static_cast<uint32_t>(segment.end)};
  });
  if (!shape.is_sampled) return;
  assert(winnower_.window_length() == depth_);
  grams_.emplace(text.data(), winnower_.gram_length(), expected_grams(total_size(segments), winnower_),
                 budget);
  has_variants_ = {budget, kIndexMemory, words_for(text.size() / kBytesPerVariantBit + 1)};
}

uint64_t Root::bytes_for(uint64_t size, RootShape shape) {
  if (!shape.is_sampled) return RootTable::bytes_for(size);
  return RootTable::bytes_for(expected_grams(size, Winnower(shape.depth))) + size / kBytesPerVariantBit / 8;
}

uint64_t Root::bytes() const {
  return segments_.bytes() + windows_.bytes() + (grams_ ? grams_->bytes() : 0) + has_variants_.bytes();
}

Root::Found Root::add_until_known(Cursor& cursor, Range range) {
  return grams_ ? add_sampled(cursor, range) : add_each(cursor, range);
}

Root::Found Root::find(Cursor& cursor, TextSlice other, uint64_t from, uint64_t min_length,
                       Horizon horizon) const {
  return grams_ ? find_sampled(cursor, other, from, horizon)
                : find_by_skipping(cursor, other, from, min_length, horizon);
}

Root::Found Root::add_each(Cursor& cursor, Range range) {
  uint64_t hashed = std::max(cursor.windows_.end, range.begin);
  Found found{range.begin};
  for (; found.position + depth_ <= range.end; ++found.position) {
    for (; hashed + depth_ <= range.end && hashed - found.position < kHashesAhead; ++hashed) {
      windows_.prefetch(cursor.hashes_[hashed % kHashesAhead] = windows_.hash(&text_[hashed]));
    }
    found.start = windows_.find_or_add(found.position, cursor.hashes_[found.position % kHashesAhead]);
    if (found.exists()) break;
  }
  cursor.windows_.end = hashed;
  return found;
}

// Probes the last window of the earliest chunk that is still possible: if it is unknown, no chunk holds it.
// From a known one, backs up to just after the nearest unknown window.
Root::Found Root::find_by_skipping(Cursor& cursor, TextSlice other, uint64_t from, uint64_t min_length,
                                   Horizon horizon) const {
  const auto look_up = [&](uint64_t position) {
    const uint32_t start = windows_.find(other.at(position));
    const bool counts =
        start != RootTable::kAbsent && horizon.admits(start + depth_ - 1, position + depth_ - 1);
    return counts ? Found{position, start} : Found{position};
  };
  for (; from < cursor.windows_.end; ++from) {
    if (const Found found = look_up(from); found.exists()) return found;
  }
  const uint64_t stride = min_length - depth_ + 1;
  const bool fetch_ahead = windows_.bytes() > kCachedTableBytes;
  for (; other.end() - from >= min_length; from += stride) {
    if (fetch_ahead && other.end() - from - min_length >= kProbesAhead * stride) {
      windows_.prefetch(windows_.hash(other.at(from + stride - 1 + kProbesAhead * stride)));
    }
    Found known = look_up(from + stride - 1);
    if (!known.exists()) continue;
    cursor.windows_.end = known.position + 1;
    // While the bytes before the two places agree, the windows there are known without a look-up.
    while (known.position > from) {
      const uint64_t most = std::min(known.position - from, known.start - segment_at(known.start).begin);
      known.position -= common_suffix_length(other.at(known.position), &text_[known.start], most);
      if (known.position == from) break;
      const Found before = look_up(known.position - 1);
      if (!before.exists()) break;
      known = before;
    }
    return look_up(known.position);
  }
  return {from};
}

// Batches double while they follow each other.
void Root::pick_grams(Cursor& cursor, TextSlice text, uint64_t from) const {
  const uint64_t wanted = from == cursor.windows_.end ? 2 * cursor.windows_.size() : 0;
  cursor.windows_ = {from, std::min(from + std::clamp(wanted, kFirstBatch, uint64_t{Winnower::kBatch}),
                                    text.end() - depth_ + 1)};
  cursor.count_ = winnower_.pick_batch(text.view({from, cursor.windows_.end + depth_ - 1}), cursor.picks_);
  cursor.picks_[cursor.count_].first_window = cursor.windows_.size();
  cursor.next_ = 0;
  for (size_t pick = 0; pick < cursor.count_; ++pick) {
    grams_->prefetch(cursor.hashes_[pick] = grams_->hash(text.at(from + cursor.picks_[pick].gram)));
  }
}

// Goes through the grams of the windows from `from` on, until `visit` finds something.
template <class Visit>
Root::Found Root::visit_grams(Cursor& cursor, TextSlice text, uint64_t from, Visit visit) const {
  for (; from + depth_ <= text.end(); from = cursor.windows_.end) {
    if (from >= cursor.windows_.end) pick_grams(cursor, text, from);
    const uint64_t offset = cursor.windows_.begin;
    for (size_t next = cursor.next_; next < cursor.count_; ++next) {
      const Winnower::Pick* pick = &cursor.picks_[next];
      const Range windows{std::max(from, offset + pick[0].first_window), offset + pick[1].first_window};
      if (windows.end <= from) continue;
      const Found found = visit(PickedGram{offset + pick->gram, cursor.hashes_[next], windows});
      if (!found.exists()) continue;
      cursor.next_ = next;
      return found;
    }
  }
  return {from};
}

// Those of a gram's windows that also occur around its `first` occurrence. The range may be backwards.
Range Root::windows_that_agree(TextSlice text, const PickedGram& gram, uint32_t first) const {
  const Range segment = segment_at(first);
  const char* const here = text.at(gram.position);
  const uint64_t before = common_suffix_length(
      here, &text_[first], std::min(gram.position - gram.windows.begin, first - segment.begin));
  const uint64_t after = common_prefix_length(
      here, &text_[first], std::min(gram.windows.end - 1 + depth_ - gram.position, segment.end - first));
  return {gram.position - before, std::max<uint64_t>(gram.position + after + 1, depth_) - depth_};
}

Root::Found Root::add_sampled(Cursor& cursor, Range range) {
  const TextSlice text{text_.substr(0, range.end)};
  return visit_grams(cursor, text, range.begin, [&](const PickedGram& gram) -> Found {
    const uint32_t first = grams_->find_or_add(gram.position, gram.hash);
    if (first == RootTable::kAbsent || first == gram.position) return {};
    const Range agreeing = windows_that_agree(text, gram, first);
    for (uint64_t window = gram.windows.begin; window < gram.windows.end; ++window) {
      if (agreeing.begin <= window && window < agreeing.end)
        return {window, static_cast<uint32_t>(first - (gram.position - window))};
      set_bit(has_variants_, first / kBytesPerVariantBit);
      const Found found{window, windows_.find_or_add(window, windows_.hash(&text_[window]))};
      if (found.exists()) return found;
    }
    return {};
  });
}

Root::Found Root::find_sampled(Cursor& cursor, TextSlice other, uint64_t from, Horizon horizon) const {
  return visit_grams(cursor, other, from, [&](const PickedGram& gram) -> Found {
    const uint32_t first = grams_->find(other.at(gram.position), gram.hash);
    if (first == RootTable::kAbsent || !horizon.admits(first, gram.position)) return {};
    const Range agreeing = windows_that_agree(other, gram, first);
    const bool has_variants = has_bit(has_variants_, first / kBytesPerVariantBit);
    for (uint64_t window = gram.windows.begin; window < gram.windows.end; ++window) {
      Found found{window};
      if (agreeing.begin <= window && window < agreeing.end) {
        found.start = first - (gram.position - window);
      } else if (has_variants) {
        found.start = windows_.find(other.at(window));
      }
      if (found.exists() && horizon.admits(found.start + depth_ - 1, window + depth_ - 1)) return found;
    }
    return {};
  });
}

}  // namespace dmgrep
