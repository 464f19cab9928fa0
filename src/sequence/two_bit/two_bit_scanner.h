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
    const uint64_t chunk_size = kSamples * index_.sampling.stride;
    block_ = &block;
    wanted_from_ = 0;
    for (uint64_t from = block.offset; from < block.end() && !hits.stopped();
         from = std::max(from + chunk_size, wanted_from_)) {
      const size_t size = std::min(chunk_size, block.end() - from);
      origin_ = from - kBefore;
      pack({block.at(from) - kBefore, kBefore + size}, packed_.data());
      const size_t passed = index_.sampling.canonical ? sample<true>(size) : sample<false>(size);
      look_up(std::span(passed_).first(passed), kBefore + size, hits);
    }
    return hits.flush();
  }

 private:
  static constexpr size_t kBefore = kBasesIn<Word>;
  static_assert(kBefore <= kBlockPadding);
  static constexpr size_t kSamples = 512;
  static constexpr size_t kLookUpsPerBatch = 24;

  struct LookUp {
    Canonical<Word> bases;
    const MotifTable<Word>* table;
    size_t end;
  };

  // Returns how many grams pass the filter, and puts their ends in passed_.
  template <bool kCanonical>
  size_t sample(size_t size) {
    const GramFilter& filter = index_.filter;
    const unsigned stride = index_.sampling.stride;
    const unsigned length = index_.sampling.gram_length;
    const auto mask = mask_of<uint64_t>(length);
    const size_t count = (size + stride - 1) / stride;
    for (size_t at = 0, start = kBefore + 1 - length; at < count; ++at, start += stride) {
      uint64_t gram = load_bases(packed_.data(), start) & mask;
      if (kCanonical) gram = std::min(gram, other_strand(gram, length));
      filter.prefetch(probes_[at] = filter.probe_for(gram));
    }
    size_t passed = 0;
    for (size_t at = 0; at < count; ++at) {
      if (filter.has(probes_[at])) passed_[passed++] = static_cast<uint16_t>(kBefore + 1 + at * stride);
    }
    return passed;
  }

  void look_up(std::span<const uint16_t> gram_ends, size_t last_end, HitBuffer& hits) {
    size_t count = 0;
    for (const size_t first : gram_ends) {
      const size_t last = std::min(first + index_.sampling.stride - 1, last_end);
      for (size_t end = first; end <= last && origin_ + last > wanted_from_; ++end) {
        for (const MotifTable<Word>& table : index_.tables) {
          batch_[count++] = {table.prepare(packed_.data(), end - table.length()), &table, end};
          if (count == batch_.size()) finish(std::exchange(count, 0), hits);
        }
      }
    }
    finish(count, hits);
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
    const std::span<const SharedKeys::Sharer> sharers = index_.shared.after(first);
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
      for (const SharedKeys::Sharer& sharer : sharers) {
        if (found && wanted_ == Wanted::kOnePerLine) return true;
        add(sharer.later);
      }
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
  std::array<GramFilter::Probe, kSamples> probes_;
  std::array<uint16_t, kSamples> passed_;
  std::array<LookUp, kLookUpsPerBatch> batch_;
};

}  // namespace dmgrep::two_bit
