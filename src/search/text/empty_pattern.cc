#include "search/text/empty_pattern.h"

#include <array>
#include <optional>

#include "base/unicode.h"
#include "search/text/lines.h"

namespace dmgrep {
namespace {

// Tells whether the empty string matches in a line that comes in pieces. The line is read as items between
// gaps, which are the field delimiters or, under -w, all that is no word character: it matches if the item
// asked for is empty, or under -w any item.
class LineTest {
 public:
  explicit LineTest(const MatchRules& rules) : rules_(rules) {}

  // No character may be cut in two.
  void add(std::string_view text) {
    if (rules_.boundary == Boundary::kLine) item_is_empty_ &= text.empty();
    if (rules_.boundary == Boundary::kField) add_fields(text);
    if (rules_.boundary == Boundary::kWord) add_words(text);
  }

  // Starts the next line.
  bool finish() {
    end_item();
    item_ = 1;
    return std::exchange(matches_, false);
  }

 private:
  void add_fields(std::string_view text) {
    for (size_t at = 0; at < text.size() && item_ <= rules_.field; ++at) {
      text[at] == rules_.delimiter ? end_item() : void(item_is_empty_ = false);
    }
  }

  void add_words(std::string_view text) {
    while (!text.empty() && !matches_) {
      const bool is_ascii = static_cast<uint8_t>(text[0]) < 0x80;
      const Character next = rules_.utf8 || is_ascii ? first_character(text) : Character{};
      is_word_character(next.code) ? void(item_is_empty_ = false) : end_item();
      text.remove_prefix(next.length);
    }
  }

  void end_item() {
    matches_ |= item_is_empty_ && (rules_.boundary != Boundary::kField || item_ == rules_.field);
    item_is_empty_ = true;
    ++item_;
  }

  MatchRules rules_;
  uint64_t item_ = 1;
  bool item_is_empty_ = true;
  bool matches_ = false;
};

class EmptyPatternScanner : public Scanner {
 public:
  EmptyPatternScanner(std::unique_ptr<Scanner> others, const MatchRules& rules)
      : others_(std::move(others)), rules_(rules), test_(rules) {}

  void reset(uint64_t offset) override {
    others_->reset(offset);
    test_.finish();
    line_ = tested_to_ = offset;
    batched_ = 0;
  }

  bool scan(const Block& block, HitSink sink) override {
    next_line_ = next_line_start(block, block.offset, rules_.line_end);
    const bool goes_on = others_->scan(block, [&](std::span<const Hit> hits) {
      return std::ranges::all_of(
          hits, [&](const Hit& hit) { return end_lines(block, hit.end, sink) && add(hit, sink); });
    });
    if (!goes_on || !end_lines(block, block.end() + 1, sink)) return false;
    if (!block.last) {
      test_open_line(block);
    } else if (line_ < block.end() && !end_line(block, block.end(), sink)) {
      return false;
    }
    return flush(sink);
  }

 private:
  // Those whose next line starts before `offset`.
  bool end_lines(const Block& block, uint64_t offset, HitSink sink) {
    while (next_line_ < offset) {
      if (!end_line(block, next_line_ - 1, sink)) return false;
      line_ = tested_to_ = next_line_;
      next_line_ = next_line_start(block, line_, rules_.line_end);
    }
    return true;
  }

  bool end_line(const Block& block, uint64_t end, HitSink sink) {
    std::string_view rest = untested(block, end);
    if (rules_.tidy && rules_.line_end == '\n' && end < block.end() && rest.ends_with('\r'))
      rest.remove_suffix(1);
    test_.add(rest);
    return !test_.finish() || add({end, end, PatternId{}}, sink);
  }

  // What the next byte could make part of a character or a line end is left for later.
  void test_open_line(const Block& block) {
    std::string_view rest = untested(block, block.end());
    const size_t undecided = rest.ends_with('\r') ? 1 : unfinished_character_length(rest);
    test_.add(rest.substr(0, rest.size() - undecided));
    tested_to_ = block.end() - undecided;
  }

  std::string_view untested(const Block& block, uint64_t end) const {
    const std::string_view rest = block.slice(tested_to_, end).view();
    const bool has_mark = rules_.tidy && tested_to_ == 0 && rest.starts_with(kUtf8Mark);
    return has_mark ? rest.substr(kUtf8Mark.size()) : rest;
  }

  bool add(const Hit& hit, HitSink sink) {
    batch_[batched_++] = hit;
    return batched_ < batch_.size() || flush(sink);
  }

  bool flush(HitSink sink) { return batched_ == 0 || sink({batch_.data(), std::exchange(batched_, 0)}); }

  std::unique_ptr<Scanner> others_;
  MatchRules rules_;
  LineTest test_;
  uint64_t line_ = 0;
  uint64_t tested_to_ = 0;
  uint64_t next_line_ = kNowhere;
  std::array<Hit, 256> batch_{};
  size_t batched_ = 0;
};

class EmptyPatternMatcher : public Matcher {
 public:
  EmptyPatternMatcher(const Matcher& others, const MatchRules& rules) : others_(others), rules_(rules) {}

  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted) const override {
    return std::make_unique<EmptyPatternScanner>(others_.make_scanner(budget, wanted), rules_);
  }
  size_t lookbehind() const override { return std::max(others_.lookbehind(), kMaxUtf8Length); }
  uint64_t longest_hit() const override { return others_.longest_hit(); }
  uint64_t scanner_bytes() const override { return others_.scanner_bytes(); }
  EngineUsed engine() const override { return others_.engine(); }
  uint64_t bytes() const override { return others_.bytes(); }
  uint64_t pattern_count() const override { return others_.pattern_count(); }
  bool is_repeat(PatternId pattern) const override { return others_.is_repeat(pattern); }

 private:
  const Matcher& others_;
  MatchRules rules_;
};

}  // namespace

std::unique_ptr<Matcher> with_empty_pattern(const Matcher& others, const MatchRules& rules) {
  return std::make_unique<EmptyPatternMatcher>(others, rules);
}

}  // namespace dmgrep
