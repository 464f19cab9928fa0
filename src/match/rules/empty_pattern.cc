#include <utility>
#include <vector>

#include "match/hit_buffer.h"
#include "match/rules/span_matcher.h"
#include "record/span_cutter.h"

namespace dmgrep {
namespace {

// The empty hits of this much text are gathered, and merged with the others.
constexpr size_t kSliceBytes = 8 * kKiB;

class EmptyPatternScanner : public Scanner {
 public:
  EmptyPatternScanner(std::unique_ptr<Scanner> others, const MatchRules& rules)
      : others_(std::move(others)), rules_(rules), cutter_(make_span_cutter(rules.records)) {}

  void begin_input(uint64_t number) override { others_->begin_input(number); }

  void reset(uint64_t offset) override {
    others_->reset(offset);
    cutter_->reset(offset);
  }

  bool scan(const Block& block, HitSink sink) override {
    for (uint64_t from = block.offset;; from += kSliceBytes) {
      const Block slice = block.slice(from, std::min(from + kSliceBytes, block.end()));
      cutter_->cut(slice, [this](std::span<const SpanPiece> pieces) {
        for (const SpanPiece& piece : pieces) test(piece);
        return true;
      });
      if (!merge([&](HitSink merged) { return others_->scan(slice, merged); }, sink)) return false;
      if (slice.end() == block.end()) return true;
    }
  }

  bool scan_spans(const Block& block, FunctionRef<bool(SpanSink)> spans, HitSink sink) override {
    uint64_t from = block.offset;
    return spans([&](std::span<const SpanPiece> pieces) {
      for (const SpanPiece& piece : pieces) test(piece);
      const uint64_t to = pieces.back().start + pieces.back().bytes.size();
      const Block slice = block.slice(std::exchange(from, to), to);
      const auto these = [&](SpanSink take) { return take(pieces); };
      return merge([&](HitSink merged) { return others_->scan_spans(slice, these, merged); }, sink);
    });
  }

 private:
  // Gives the empty hits so far among those of a scan.
  bool merge(FunctionRef<bool(HitSink)> scan_others, HitSink sink) {
    std::span<const Hit> rest = empty_hits_;
    const bool goes_on =
        scan_others([&](std::span<const Hit> hits) { return merge_hits(rest, hits, sink); }) &&
        (rest.empty() || sink(rest));
    empty_hits_.clear();
    return goes_on;
  }

  // Under -w the empty string matches wherever no word character is on either side.
  void test(const SpanPiece& piece) {
    std::string_view text = piece.tidied(span_rules_).bytes;
    if (piece.first) {
      matches_ = rules_.boundary == Boundary::kNone;
      follows_text_ = false;
    }
    while (rules_.boundary == Boundary::kWord && !matches_ && !text.empty()) {
      const Character next = first_character(text, rules_.utf8);
      matches_ = !follows_text_ && !is_word_character(next.code);
      follows_text_ = is_word_character(next.code);
      text.remove_prefix(next.length);
    }
    follows_text_ |= !text.empty();
    const uint64_t end = piece.start + piece.bytes.size();
    if (piece.last && (matches_ || !follows_text_)) empty_hits_.push_back({end, end, PatternId{}});
  }

  std::unique_ptr<Scanner> others_;
  MatchRules rules_;
  RecordRules span_rules_ = rules_.records.for_matcher();
  std::unique_ptr<SpanCutter> cutter_;
  std::vector<Hit> empty_hits_;
  bool matches_ = false;
  bool follows_text_ = false;  // that the boundary does not allow before a hit
};

class EmptyPatternMatcher : public Matcher {
 public:
  EmptyPatternMatcher(const Matcher& others, const MatchRules& rules) : others_(others), rules_(rules) {
    facts_ = others.facts();
    facts_.lookbehind = std::max(others.lookbehind(), SpanCutter::kWholeSpanBytes);
  }

  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted) const override {
    return std::make_unique<EmptyPatternScanner>(others_.make_scanner(budget, wanted), rules_);
  }
  bool is_duplicate(PatternId pattern) const override { return others_.is_duplicate(pattern); }

 private:
  const Matcher& others_;
  MatchRules rules_;
};

}  // namespace

std::unique_ptr<Matcher> with_empty_pattern(const Matcher& others, const MatchRules& rules) {
  return std::make_unique<EmptyPatternMatcher>(others, rules);
}

}  // namespace dmgrep
