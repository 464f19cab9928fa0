#include <algorithm>

#include "base/bytes.h"
#include "match/engines.h"
#include "match/filter/candidate_finder.h"
#include "match/fingerprint/climber.h"
#include "match/fingerprint/fingerprint_tables.h"
#include "match/hit_buffer.h"
#include "match/leftmost_picks.h"
#include "record/lines.h"

namespace dmgrep {
namespace {

constexpr size_t kStretchBytes = kMaxPlaces;
// A stretch is crowded when one place in this many passes the filter. Only then are short cuts looked for.
// A round choice, with no recorded measurement.
constexpr size_t kCrowdedOneIn = 8;
constexpr size_t kLongestShortPeriod = SuffixSearch::kBatch;

size_t lookbehind_for(uint64_t window) { return window + TextFingerprints::kLookbehind; }
size_t reach_for(uint64_t window) { return window + kStretchBytes; }

class FingerprintScanner : public Scanner {
 public:
  FingerprintScanner(const FingerprintTables& tables, const Fingerprinter& fingerprinter,
                     const MatchRules& rules, Wanted wanted, Budget& budget)
      : table_(tables.suffixes),
        window_(tables.shape.window),
        line_end_(rules.records.line_end),
        one_per_line_(wanted == Wanted::kOnePerLine),
        neighbours_(rules),
        finder_(tables.filter),
        search_(tables.lengths, tables.suffixes),
        text_(fingerprinter, reach_for(window_), budget),
        climber_(tables.ladder, window_, rules, text_, budget),
        picks_(LeftmostPicks::make(wanted, tables.shape.longest_key, budget)) {}

  void reset(uint64_t offset) override {
    origin_ = settled_ = offset;
    text_.restart(offset);
    climber_.reset(offset);
    if (picks_) picks_->reset();
  }

  bool scan(const Block& block, HitSink sink) override {
    return scan_with_picks(picks_.get(), sink, [&](HitSink watched) { return scan_block(block, watched); });
  }

 private:
  using Slot = SuffixTable::Slot;

  bool scan_block(const Block& block, HitSink sink) {
    HitBuffer hits(sink);
    text_.attend(block);
    for (uint64_t from = block.offset; from < block.end();) {
      // The filter looks at the byte after a place, which the last place does not have yet.
      const uint64_t to =
          from + 1 == block.end() ? block.end() : std::min(from + kStretchBytes, block.end() - 1);
      if (!climber_.busy()) text_.forget_before(from - std::min(from, window_));
      if (to == block.end()) {
        report(search_.find(text_, to, to - origin_), to, hits);
      } else if (!crowded_ || !scan_periodic(from, to, hits)) {
        scan_candidates(from, to, hits);
      }
      if (climber_.busy()) {
        advance(to, hits);
        text_.before(to);
      }
      if (!hits.flush()) return false;
      from = std::max(to, settled_);
    }
    return true;
  }

  // These take the ends from `from + 1` to `to`.
  void scan_candidates(uint64_t from, uint64_t to, HitBuffer& hits) {
    auto places = finder_.find(text_.block().at(from), to - from);
    crowded_ = places.size() * kCrowdedOneIn > to - from;
    const uint64_t base = from + 1;
    if (crowded_ && one_per_line_) return settle_lines(base, places, hits);
    for (; !places.empty() && base + places[0] - origin_ < window_; places = places.subspan(1)) {
      report(search_.find(text_, base + places[0], base + places[0] - origin_), base + places[0], hits);
    }
    while (!places.empty()) {
      const auto batch = places.first(std::min(places.size(), SuffixSearch::kBatch));
      search_.find_all(text_, base, batch, finder_, found_.data());
      for (const uint16_t index : successes(batch.size())) report(found_[index], base + batch[index], hits);
      places = places.subspan(batch.size());
    }
  }

  // Searches one place at a time, so as to skip the rest of a line that has a hit.
  void settle_lines(uint64_t base, std::span<const uint16_t> places, HitBuffer& hits) {
    for (auto place = places.begin(); place != places.end();) {
      const uint64_t end = base + *place++;
      report(search_.find(text_, end, end - origin_), end, hits);
      if (settled_ > end) place = std::upper_bound(place, places.end(), settled_ - base);
    }
  }

  // What ends at a place depends only on the window before it. So where the text repeats, as it must to
  // crowd the filter with near misses for long, one period is searched and its results are repeated.
  bool scan_periodic(uint64_t from, uint64_t to, HitBuffer& hits) {
    const size_t period = from - origin_ >= window_ ? short_period(from - window_, to) : 0;
    if (period == 0) return false;
    const size_t count = std::min<size_t>(period, to - from);
    for (size_t phase = 0; phase < count; ++phase)
      found_[phase] = search_.find(text_, from + 1 + phase, window_);
    if (climber_.knows_heads(from, period)) {
      for (Slot& slot : std::span(found_).first(count))
        slot = table_[slot].is_key != 0 ? slot : table_[slot].shorter;
    }
    const auto phases = successes(count);
    for (uint64_t base = from + 1; !phases.empty() && std::max(base, settled_) <= to; base += period) {
      for (const uint16_t phase : phases) {
        if (base + phase <= to) report(found_[phase], base + phase, hits);
      }
    }
    return true;
  }

  size_t short_period(uint64_t from, uint64_t to) const {
    const char* text = text_.block().at(from);
    const size_t size = to - from;
    // Once a period has held for a while and failed, no other short one can hold through that failure.
    for (size_t period = 1; period <= std::min(kLongestShortPeriod, size / 2); ++period) {
      const size_t held =
          text[0] == text[period] ? common_prefix_length(text, text + period, size - period) : 0;
      if (held == size - period) return period;
      if (held >= kLongestShortPeriod) break;
    }
    return 0;
  }

  std::span<const uint16_t> successes(size_t count) {
    size_t kept = 0;
    for (size_t index = 0; index < count; ++index) {
      successes_[kept] = static_cast<uint16_t>(index);
      kept += found_[index] != SuffixTable::kNone ? 1 : 0;
    }
    return {successes_.data(), kept};
  }

  // Long keys that end here start earlier, and so come first.
  [[gnu::always_inline]] void report(Slot slot, uint64_t end, HitBuffer& hits) {
    if (climber_.busy()) advance(end, hits);
    if (end <= settled_) return;
    if (table_[slot].is_head != 0) climber_.start(end);
    if (!neighbours_.may_end_at(text_.block(), end)) return;
    for (size_t count = 0; slot != SuffixTable::kNone;) {
      const SuffixTable::Entry& entry = table_[slot];
      slot = entry.shorter;
      if (entry.is_key == 0) continue;
      const Hit hit{end - entry.length, end, entry.pattern};
      hits.add(hit);
      if (one_per_line_) return settle_line(end);
      if (picks_ && ++count >= LeftmostPicks::kHitsBeforeAsking) slot = next_useful(hit, hits);
    }
  }

  Slot next_useful(const Hit& latest, HitBuffer& hits) {
    const uint64_t longest = hits.flush() ? picks_->longest_useful(latest) : 0;
    return longest == 0 ? SuffixTable::kNone : search_.find(text_, latest.end, longest);
  }

  void advance(uint64_t position, HitBuffer& hits) {
    if (const uint64_t end = climber_.advance(position, one_per_line_, hits)) settle_line(end);
  }

  void settle_line(uint64_t hit_end) {
    settled_ = past_line_of_hit(text_.block(), hit_end, line_end_);
    if (climber_.busy()) climber_.reset(origin_);
  }

  const SuffixTable& table_;
  uint64_t window_;
  char line_end_;
  bool one_per_line_;
  Neighbours neighbours_;
  CandidateFinder finder_;
  SuffixSearch search_;
  TextFingerprints text_;
  Climber climber_;
  std::unique_ptr<LeftmostPicks> picks_;
  std::array<Slot, SuffixSearch::kBatch> found_;
  std::array<uint16_t, SuffixSearch::kBatch> successes_;
  uint64_t origin_ = 0;
  uint64_t settled_ = 0;  // for one hit per line: the end of the last line that has one, within the block
  bool crowded_ = false;
};

class FingerprintMatcher : public Matcher {
 public:
  FingerprintMatcher(FingerprintTables tables, const MatchRules& rules)
      : tables_(std::move(tables)), fingerprinter_(tables_.shape.bases), rules_(rules) {
    const uint64_t window = tables_.shape.window;
    facts_ = {
        .lookbehind = lookbehind_for(window),
        .longest_hit = tables_.shape.longest_key,
        .scanner_bytes = TextFingerprints::bytes_for(reach_for(window)) + Climber::bytes_for(tables_.ladder),
        .bytes = tables_.bytes()};
  }

  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted) const override {
    return std::make_unique<FingerprintScanner>(tables_, fingerprinter_, rules_, wanted, budget);
  }

  void save(Output& tables) const override { tables_.save(tables); }

 private:
  FingerprintTables tables_;
  Fingerprinter fingerprinter_;
  MatchRules rules_;
};

}  // namespace

std::unique_ptr<Matcher> build_fingerprints(const EngineRequest& request) {
  return std::make_unique<FingerprintMatcher>(FingerprintTables::build(request), request.options.rules);
}

std::unique_ptr<Matcher> load_fingerprints(TableReader& tables, const MatcherOptions& options) {
  return std::make_unique<FingerprintMatcher>(FingerprintTables::load(tables, options), options.rules);
}

uint64_t fingerprint_search_bytes(uint64_t window, uint64_t step_count, uint64_t long_key_count) {
  return TextFingerprints::bytes_for(reach_for(window)) + Climber::most_bytes(step_count, long_key_count) +
         Window::charge_for(lookbehind_for(window));
}

}  // namespace dmgrep
