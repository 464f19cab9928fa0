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

  void reset(uint64_t offset) override { start_ = checked_to_ = bases_from_ = offset; }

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
      look_up(find_ends(kBefore + size), hits);
    }
    return hits.flush();
  }

 private:
  static constexpr size_t kBefore = kBasesIn<Word>;
  static_assert(kBefore <= kBlockPadding);
  static constexpr size_t kLookUpsPerBatch = 24;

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
  std::span<const Ends> find_ends(size_t last_end) {
    const GramFilter::View filter = index_.filter.view();
    const size_t stride = index_.sampling.stride;
    const unsigned length = index_.sampling.gram_length;
    const auto mask = mask_of<uint64_t>(length);
    const auto probe_at = [&](size_t end) {
      const uint64_t gram = load_bases(packed_.data(), end - length) & mask;
      return filter.probe_for(index_.sampling.canonical ? std::min(gram, other_strand(gram, length)) : gram);
    };
    size_t count = 0;
    const auto add_ends = [&](size_t first, size_t after, size_t witness) {
      if (first == after || first > last_end) return;
      ends_[count] = {static_cast<uint16_t>(first), static_cast<uint16_t>(std::min(after - 1, last_end)),
                      probe_at(witness)};
      filter.prefetch(ends_[count++].witness);
    };

    std::array<uint16_t, kSamples> passed;
    const size_t passed_count =
        index_.filter.sample(index_.sampling, packed_.data(), kBefore + 1, last_end, passed.data());
    size_t last_passed = last_end;
    for (const size_t end : std::span(passed).first(passed_count)) {
      const size_t middle = end + stride / 2;
      if (std::exchange(last_passed, end) + stride == end) {
        add_ends(end, end + stride, end);
      } else {
        add_ends(end, middle, middle - stride);
        add_ends(middle, end + stride, middle);
      }
    }
    const auto fails = [&filter](const Ends& ends) { return !filter.has(ends.witness); };
    return {ends_.begin(), std::remove_if(ends_.begin(), ends_.begin() + count, fails)};
  }

  void look_up(std::span<const Ends> candidates, HitBuffer& hits) {
    if (wanted_ != Wanted::kOnePerLine) return look_up_all(candidates, hits);
    const MotifTable<Word>& table = index_.tables.front();
    const auto bases_before = [&](size_t end) { return table.prepare(packed_.data(), end - table.length()); };
    for_each_run(candidates, [&](std::span<const Ends> run) {
      if (const size_t guess = best_guess(run)) bases_before(guess);  // which fetches its slot
    });
    // The runs before a guess that holds are searched together, and first, to keep the hits in order.
    const Ends* waiting = candidates.data();
    for_each_run(candidates, [&](std::span<const Ends> run) {
      const size_t guess = best_guess(run);
      if (guess == 0 || origin_ + guess <= wanted_from_) return;
      const Canonical<Word> bases = bases_before(guess);
      const Member first = table.find(bases);
      if (!first || !are_bases_before(origin_ + guess, table.length())) return;
      look_up_all({std::exchange(waiting, run.data()), run.data()}, hits);
      if (origin_ + guess > wanted_from_) report_at(first, bases, table, origin_ + guess, hits);
    });
    look_up_all({waiting, candidates.data() + candidates.size()}, hits);
  }

  // Visits each run of candidates that have no gap between them.
  template <class Visit>
  static void for_each_run(std::span<const Ends> candidates, Visit visit) {
    while (!candidates.empty()) {
      size_t size = 1;
      while (size < candidates.size() && candidates[size].first == candidates[size - 1].last + 1) ++size;
      visit(candidates.first(size));
      candidates = candidates.subspan(size);
    }
  }

  // Two samples in a row that pass cover a motif that ends at the second, so that is nearly always a hit. It
  // also covers the run's earlier places, which are thus of the same record. Returns 0 if there is no such
  // place.
  size_t best_guess(std::span<const Ends> run) const {
    const size_t stride = index_.sampling.stride;
    for (const Ends& ends : run) {
      if (ends.first > run[0].first + stride) break;
      if (ends.last + size_t{1} == ends.first + stride) return ends.first;
    }
    return 0;
  }

  bool are_bases_before(uint64_t end, size_t length) const {
    return end - start_ >= length && std::all_of(block_->at(end - length), block_->at(end), is_one_base);
  }

  void look_up_all(std::span<const Ends> candidates, HitBuffer& hits) {
    size_t count = 0;
    for (const Ends& ends : candidates) {
      for (size_t end = ends.first; end <= ends.last && origin_ + ends.last > wanted_from_; ++end) {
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
      if (first && count_bases_before(end) >= look.table->length())
        report_at(first, look.bases, *look.table, end, hits);
    }
  }

  void report_at(Member first, const Canonical<Word>& bases, const MotifTable<Word>& table, uint64_t end,
                 HitBuffer& hits) {
    if (report(first, bases, {end - table.length(), end, {}}, hits) && wanted_ == Wanted::kOnePerLine)
      wanted_from_ = block_->find(kRecordSeparator, end);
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
  uint64_t start_ = 0;  // of the stream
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
