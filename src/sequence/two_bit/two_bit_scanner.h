#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "match/hit_buffer.h"
#include "record/sequence_records.h"
#include "sequence/motif_keys.h"
#include "sequence/two_bit/gram_filter.h"
#include "sequence/two_bit/shared_keys.h"

namespace dmgrep::two_bit {

inline constexpr unsigned kMaxStride = 48;

template <class Word>
struct MotifIndex {
  Sampling sampling;
  Strands strands;
  StrandedIds ids;
  GramFilter filter;
  SharedKeys shared;
  std::vector<MotifTable<Word>> tables{};  // the longest motifs first, which is the order of their hits
};

// Takes a block in chunks. Places in a chunk count from kBefore letters before it.
template <class Word>
class SamplingScanner : public Scanner {
 public:
  SamplingScanner(const MotifIndex<Word>& index, Wanted wanted) : index_(index), wanted_(wanted) {}

  void reset(uint64_t offset) override { checked_to_ = bases_from_ = offset; }

  bool scan(const Block& block, HitSink sink) override {
    HitBuffer hits(sink);
    const Sampling& sampling = index_.sampling;
    const uint64_t chunk_size = kSamples * sampling.stride;
    block_ = &block;
    wanted_from_ = 0;
    for (uint64_t from = block.offset; from < block.end() && !hits.stopped();
         from = std::max(from + chunk_size, wanted_from_)) {
      const size_t size = std::min(chunk_size, block.end() - from);
      origin_ = from - kBefore;
      pack_many({block.at(from) - kBefore, kBefore + size}, packed_.data());
      const size_t last_end = kBefore + size;
      if (sampling.canonical) {
        look_up(find_ends<true, kAhead>(last_end), hits);
      } else {
        look_up(sampling.prefetches ? find_ends<false, kAhead>(last_end) : find_ends<false, 0>(last_end),
                hits);
      }
    }
    return hits.flush();
  }

 private:
  static constexpr size_t kBefore = kBasesIn<Word>;
  static_assert(kBefore <= kBlockPadding);
  static constexpr size_t kSamples = 512;
  static constexpr size_t kAhead = 32;  // samples, of which the filter's words are being fetched
  static constexpr size_t kLookUpsPerBatch = 24;
  static constexpr size_t kLookUpsForOneHit = 4;  // as most of a larger batch would be wasted

  struct LookUp {
    Canonical<Word> bases;
    const MotifTable<Word>* table;
    size_t end;
  };

  // Places where a hit may end, and the probe of a gram that it would have.
  struct Ends {
    uint16_t first;
    uint16_t last;
    GramFilter::Probe witness;
  };

  // A sample that passes leaves `stride` places. Each half of them has another gram to pass, unless
  // the sample before has passed too, which is seldom chance.
  template <bool kCanonical, size_t kLead>
  std::span<const Ends> find_ends(size_t last_end) {
    const GramFilter& filter = index_.filter;
    const size_t stride = index_.sampling.stride;
    const unsigned length = index_.sampling.gram_length;
    const auto mask = mask_of<uint64_t>(length);
    const auto probe_at = [&](size_t end) {
      const uint64_t gram = load_bases(packed_.data(), end - length) & mask;
      return filter.probe_for(kCanonical ? std::min(gram, other_strand(gram, length)) : gram);
    };
    size_t count = 0;
    const auto add_ends = [&](size_t first, size_t after, size_t witness) {
      if (first == after || first > last_end) return;
      ends_[count] = {static_cast<uint16_t>(first), static_cast<uint16_t>(std::min(after - 1, last_end)),
                      probe_at(witness)};
      filter.prefetch(ends_[count++].witness);
    };

    size_t last_passed = last_end;
    std::array<GramFilter::Probe, kAhead> fetching;
    for (size_t at = 0, end = kBefore + 1; at < kLead && end <= last_end; ++at, end += stride)
      filter.prefetch(fetching[at] = probe_at(end));
    for (size_t at = 0, end = kBefore + 1; end <= last_end; at = (at + 1) % kAhead, end += stride) {
      if (filter.has(kLead == 0 ? probe_at(end) : fetching[at])) [[unlikely]] {
        const size_t middle = end + stride / 2;
        if (std::exchange(last_passed, end) + stride == end) {
          add_ends(end, end + stride, end);
        } else {
          add_ends(end, middle, middle - stride);
          add_ends(middle, end + stride, middle);
        }
      }
      if (kLead != 0 && end + kLead * stride <= last_end)
        filter.prefetch(fetching[at] = probe_at(end + kLead * stride));
    }
    const auto fails = [&filter](const Ends& ends) { return !filter.has(ends.witness); };
    return {ends_.begin(), std::remove_if(ends_.begin(), ends_.begin() + count, fails)};
  }

  void look_up(std::span<const Ends> candidates, HitBuffer& hits) {
    const size_t batch_size = wanted_ == Wanted::kOnePerLine ? kLookUpsForOneHit : batch_.size();
    if (wanted_ == Wanted::kOnePerLine) fetch_first_slots(candidates);
    size_t count = 0;
    for (const Ends& ends : candidates) {
      for (size_t end = ends.first; end <= ends.last && origin_ + ends.last > wanted_from_; ++end) {
        for (const MotifTable<Word>& table : index_.tables) {
          batch_[count++] = {table.prepare(packed_.data(), end - table.length()), &table, end};
          if (count == batch_size) finish(std::exchange(count, 0), hits);
        }
      }
    }
    finish(count, hits);
  }

  // Small batches would each wait for memory, and the first of a run of places is often the only one.
  void fetch_first_slots(std::span<const Ends> candidates) const {
    const MotifTable<Word>& table = index_.tables.front();
    size_t next = 0;
    size_t fetched = 0;
    for (const Ends& ends : candidates) {
      if (std::exchange(next, ends.last + 1) != ends.first) fetched = 0;
      for (size_t end = ends.first; end <= ends.last && fetched < 2 * kLookUpsForOneHit; ++end, ++fetched)
        table.prepare(packed_.data(), end - table.length());
    }
  }

  void finish(size_t count, HitBuffer& hits) {
    for (const LookUp& look : std::span(batch_).first(count)) {
      const uint64_t end = origin_ + look.end;
      if (end <= wanted_from_) continue;
      const Member first = look.table->find(look.bases);
      if (!first || count_bases_before(end) < look.table->length()) continue;
      if (report(first, look.bases, {end - look.table->length(), end, {}}, hits) &&
          wanted_ == Wanted::kOnePerLine)
        wanted_from_ = block_->find(kRecordSeparator, end);
    }
  }

  // How many letters in a row are bases, or at least the longest motif's length. `end` never goes back.
  uint64_t count_bases_before(uint64_t end) {
    checked_to_ = std::max(checked_to_, end - std::min<uint64_t>(end, index_.tables.front().length()));
    for (; checked_to_ < end; ++checked_to_) {
      if (!is_one_base(*block_->at(checked_to_))) bases_from_ = checked_to_ + 1;
    }
    return end - bases_from_;
  }

  // Returns whether there was a hit on a strand that is searched.
  bool report(Member first, const Canonical<Word>& text, Hit hit, HitBuffer& hits) const {
    bool found = false;
    for (const bool reverse : {false, true}) {
      if (index_.strands == (reverse ? Strands::kForward : Strands::kReverse)) continue;
      const auto add = [&](Member motif) {
        if (!text.is_palindrome && (motif.is_flipped() != text.is_flipped) != reverse) return;
        hit.pattern = reverse ? index_.ids.reversed(motif.id()) : motif.id();
        hits.add(hit);
        found = true;
      };
      add(first);
      if (wanted_ == Wanted::kOnePerLine && index_.strands == Strands::kBoth) continue;
      for (const SharedKeys::Sharer& sharer : index_.shared.after(first)) add(sharer.later);
    }
    return found;
  }

  const MotifIndex<Word>& index_;
  Wanted wanted_;
  uint64_t checked_to_ = 0;
  uint64_t bases_from_ = 0;  // after the last letter checked that is no base, or at the start of the stream

  const Block* block_ = nullptr;
  uint64_t wanted_from_ = 0;  // the end of the last record that has had its one hit
  uint64_t origin_ = 0;       // of the chunk's places; may wrap round
  std::array<uint8_t, (kBefore + kSamples * kMaxStride) / 4 + kPadding> packed_{};
  std::array<Ends, 2 * kSamples> ends_;
  std::array<LookUp, kLookUpsPerBatch> batch_;
};

}  // namespace dmgrep::two_bit
