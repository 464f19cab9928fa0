#include "sequence/motif_matcher.h"

#include <algorithm>
#include <cassert>
#include <optional>

#include "match/hit_buffer.h"
#include "sequence/bit_parallel.h"
#include "sequence/seed_strategy.h"
#include "sequence/seeded_motifs.h"

namespace dmgrep {
namespace {

constexpr const char* kMotifsMemory = "holding these motifs";
// Added to the size that a refusal names, as the seeds' matcher cannot be sized before the motifs are held.
constexpr uint64_t kRoomForSeedMatcher = 512 * kKiB;
constexpr uint64_t kMaxMotifLength = UINT32_MAX;

// What a MotifScanner charges to its budget, beside what the scanners of its two parts do, unless an
// extraordinary number of hits overlap one place.
constexpr uint64_t kMotifScannerBytes = 128 * kKiB;
constexpr const char* kHitOrderMemory = "ordering the hits that overlap one place";
constexpr size_t kHitsPerRelease = 2048;

// Checks the seeds that `seed_matcher` finds, if there is one, and merges the hits with those of `unseeded`.
// Seeds are found in the order of their own ends, not their motifs', and one hit may be found by several.
// So hits are held, and now and then those that no later seed can precede are sorted and released.
class MotifScanner : public Scanner {
 public:
  MotifScanner(const SeededMotifs& seeded, const Matcher* seed_matcher, const BitParallelMotifs& unseeded,
               Budget& budget, Wanted wanted)
      : seeded_(seeded), wanted_(wanted), held_(budget, kHitOrderMemory), waiting_(budget, kHitOrderMemory) {
    if (!unseeded.empty()) bit_scanner_ = unseeded.make_scanner(budget);
    if (seed_matcher == nullptr) return;
    held_.reserve(2 * kHitsPerRelease);
    waiting_.reserve(kHitsPerRelease / 2);
    seed_scanner_ = seed_matcher->make_scanner(budget);
  }

  void reset(uint64_t offset) override {
    if (seed_scanner_) seed_scanner_->reset(offset);
    stream_start_ = satisfied_to_ = offset;
    held_.clear();
    waiting_.clear();
  }

  bool scan(const Block& block, HitSink sink) override {
    released_ = block.offset;
    release_at_ = kHitsPerRelease;
    check_waiting(block);
    const auto take_seeds = [&](std::span<const Hit> seeds) {
      for (const Hit& seed : seeds) {
        if (held_.size() >= release_at_ && !release(block, seed.end - 1, sink)) return false;
        if (seed.end > satisfied_to_) take_seed(block, seed);
      }
      return true;
    };
    return (!seed_scanner_ || seed_scanner_->scan(block, take_seeds)) && release(block, block.end(), sink);
  }

 private:
  struct Candidate {
    uint64_t end;
    const Seed* seed;
  };

  void take_seed(const Block& block, const Hit& found) {
    const Seed& seed = seeded_.seeds()[index_of(found.pattern)];
    if (seed.is_whole_motif()) return held_.push_back({found.start, found.end, seed.pattern});
    const Candidate candidate{found.end + seed.place.tail, &seed};
    if (candidate.end - stream_start_ < seed.motif_length) return;
    if (candidate.end > block.end()) return waiting_.push_back(candidate);
    check(block, candidate);
  }

  void check(const Block& block, const Candidate& candidate) {
    const Hit hit{candidate.end - candidate.seed->motif_length, candidate.end, candidate.seed->pattern};
    assert(hit.start + block.history >= block.offset && hit.end <= block.end());
    if (!seeded_.matches(*candidate.seed, block.at(hit.start))) return;
    held_.push_back(hit);
    if (wanted_ == Wanted::kOnePerLine) satisfied_to_ = block.find(kRecordSeparator, hit.end);
  }

  void check_waiting(const Block& block) {
    size_t kept = 0;
    for (const Candidate& candidate : waiting_) {
      if (candidate.end <= block.end()) {
        check(block, candidate);
      } else {
        waiting_[kept++] = candidate;
      }
    }
    waiting_.resize(kept);
  }

  // Reports every hit that ends at or before `limit`.
  bool release(const Block& block, uint64_t limit, HitSink sink) {
    if (!std::ranges::is_sorted(held_, HitOrder())) std::ranges::sort(held_, HitOrder());
    held_.resize(std::unique(held_.begin(), held_.end()) - held_.begin());
    Hit* const later = std::ranges::upper_bound(held_, limit, {}, &Hit::end);
    std::span<const Hit> ready(held_.begin(), later);
    const auto merge = [&](std::span<const Hit> hits) { return merge_hits(ready, hits, sink); };
    if (bit_scanner_ && !bit_scanner_->scan(block.slice(released_, limit), merge)) return false;
    if (!ready.empty() && !sink(ready)) return false;

    if (later != held_.begin()) held_.resize(std::copy(later, held_.end(), held_.begin()) - held_.begin());
    released_ = limit;
    release_at_ = std::max(kHitsPerRelease, 2 * held_.size());
    return true;
  }

  const SeededMotifs& seeded_;
  Wanted wanted_;
  std::unique_ptr<Scanner> seed_scanner_;
  std::unique_ptr<Scanner> bit_scanner_;
  Array<Hit> held_;
  Array<Candidate> waiting_;  // for text that is still to come
  uint64_t stream_start_ = 0;
  uint64_t satisfied_to_ = 0;  // no more hits are wanted up to here
  uint64_t released_ = 0;
  size_t release_at_ = 0;
};

class MotifMatcher : public Matcher {
 public:
  MotifMatcher(const KeySource& motifs, const MotifRules& rules, const MatcherOptions& options,
               Budget& budget, SeedPolicy policy)
      : codes_(rules.alphabet, rules.iupac),
        mismatches_(rules.mismatches),
        seeded_(codes_, mismatches_, budget),
        unseeded_(codes_, mismatches_, budget) {
    const std::optional<GappedShape> gaps = hold(motifs, rules, options.engine, policy, budget);
    facts_.lookbehind = longest_held_;
    facts_.scanner_bytes = unseeded_.scanner_bytes() + (seeded_.seeds().empty() ? 0 : kMotifScannerBytes);
    facts_.engine = EngineUsed::kBitParallel;
    facts_.bytes = seeded_.bytes() + unseeded_.bytes();
    facts_.pattern_count = unseeded_.size();
    const Reservation room(budget, scanner_bytes() + Window::charge_for(longest_held_), kMotifsMemory);
    if (!seeded_.seeds().empty()) {
      const SeedKeys keys(seeded_, motifs);
      add_seed_matcher(gaps ? build_gapped_seeds(keys, *gaps, pams_, codes_, mismatches_, budget)
                            : build_matcher(keys, options, budget));
    }
  }

  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted) const override {
    return std::make_unique<MotifScanner>(seeded_, seed_matcher_.get(), unseeded_, budget, wanted);
  }

  bool is_duplicate(PatternId pattern) const override {
    return unseeded_.is_duplicate(pattern) ||
           (seed_matcher_ && seeded_.is_duplicate(pattern, *seed_matcher_));
  }

 private:
  // Returns the shape of the seeds, if they are gapped.
  std::optional<GappedShape> hold(const KeySource& motifs, const MotifRules& rules, Engine engine,
                                  SeedPolicy policy, Budget& budget) {
    const SharedParts shared(motifs, budget);
    SeedStrategy strategy(codes_, shared, rules, policy, engine == Engine::kAuto);
    Array<PatternId> long_exact(budget, kMotifsMemory);
    measure(motifs, strategy, long_exact, budget);
    distribute(motifs, strategy, long_exact, budget);
    seeded_.finish();
    unseeded_.finish();
    return strategy.is_gapped() ? std::optional(strategy.shape()) : std::nullopt;
  }

  void add_seed_matcher(std::unique_ptr<Matcher> matcher) {
    seed_matcher_ = std::move(matcher);
    facts_.lookbehind = std::max(lookbehind(), seed_matcher_->lookbehind());
    facts_.scanner_bytes += seed_matcher_->scanner_bytes();
    facts_.engine = seed_matcher_->engine();
    facts_.bytes += seed_matcher_->bytes();
    facts_.pattern_count += seeded_.count_motifs(*seed_matcher_);
  }

  bool is_exact(std::string_view letters) const {
    return mismatches_ == 0 &&
           std::ranges::none_of(letters, [this](char code) { return codes_.is_ambiguous(code); });
  }

  // Refuses at once what cannot fit, and notes the motifs of several pieces that need not be held.
  void measure(const KeySource& motifs, SeedStrategy& strategy, Array<PatternId>& long_exact,
               const Budget& budget) {
    uint64_t held_bytes = 0;
    uint64_t length = 0;
    bool exact = false;
    motifs.for_each_piece([&](const KeyPiece& piece) {
      length = (piece.first ? 0 : length) + piece.bytes.size();
      exact = (piece.first || exact) && is_exact(piece.bytes);
      if (piece.first) strategy.weigh(piece.bytes);  // enough of a long motif to show that it needs seeds
      if (!piece.last) return;
      held_bytes += (exact ? 0 : length) + sizeof(Seed) * (uint64_t{mismatches_} + 1);
      facts_.longest_hit = std::max(longest_hit(), length);
      if (!exact) longest_held_ = std::max(longest_held_, length);
      if (exact && !piece.first) long_exact.push_back(piece.pattern);
    });
    if (longest_held_ > kMaxMotifLength)
      throw Error("a motif of over 4G letters can only be matched exactly");
    const uint64_t needed = held_bytes + Window::charge_for(longest_held_);
    if (needed > budget.available())
      throw BudgetExceeded(kMotifsMemory, budget.used() + needed + kRoomForSeedMatcher);
    strategy.decide((budget.available() - needed) / 2);
    if (strategy.is_gapped()) seeded_.keep_codes_in_seeds();
  }

  void distribute(const KeySource& motifs, SeedStrategy& strategy, const Array<PatternId>& long_exact,
                  Budget& budget) {
    Array<char> whole(budget, kMotifsMemory);
    motifs.for_each_piece([&](KeyPiece piece) {
      if (piece.first && piece.last) {
        add(piece, strategy);
      } else if (std::ranges::binary_search(long_exact, piece.pattern)) {
        if (piece.last) seeded_.add_whole(piece.pattern);
      } else {
        if (piece.first) whole.clear();
        whole.reserve(longest_held_);
        whole.append(piece.bytes);
        piece.bytes = {whole.data(), whole.size()};
        if (piece.last) add(piece, strategy);
      }
    });
  }

  void add(const KeyPiece& motif, SeedStrategy& strategy) {
    if (motif.bytes.empty()) return;
    const std::span<const SeedPlace> places = strategy.places(motif.bytes);
    if (places.empty()) {
      unseeded_.add(motif.bytes, motif.pattern, motif.identity);
      longest_held_ = std::max<uint64_t>(longest_held_, motif.bytes.size());
    } else if (is_exact(motif.bytes)) {
      seeded_.add_whole(motif.pattern);
    } else {
      seeded_.add(motif.bytes, motif.pattern, places);
      if (strategy.is_gapped()) pams_.add(motif.bytes, places[0], codes_);
    }
  }

  Codes codes_;
  uint32_t mismatches_;
  uint64_t longest_held_ = 0;
  SeededMotifs seeded_;
  BitParallelMotifs unseeded_;
  PamFilter pams_;
  std::unique_ptr<Matcher> seed_matcher_;
};

}  // namespace

std::unique_ptr<Matcher> build_motif_matcher(const KeySource& motifs, const MotifRules& rules,
                                             const MatcherOptions& options, Budget& budget,
                                             SeedPolicy policy) {
  return std::make_unique<MotifMatcher>(motifs, rules, options, budget, policy);
}

}  // namespace dmgrep
