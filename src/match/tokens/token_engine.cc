#include "match/tokens/token_engine.h"

#include <vector>

#include "base/separators.h"
#include "match/contest.h"
#include "match/tokens/word_finder.h"
#include "run/stopwatch.h"

namespace dmgrep {
namespace {

static_assert(TokenTable::kLongestKey + kUtf8Bom.size() < SpanCutter::kWholeSpanBytes);

// The words of this much text are listed, and looked up while it is still in the first-level cache.
constexpr size_t kTokenSliceBytes = 8 * kKiB;
static_assert(kTokenSliceBytes + 2 * TokenTable::kLongestKey <= WordFinder::kMostBytes);

// A word that a slice leaves open is found again with the next, so all that carries over is an offset.
class WordScanner : public Scanner {
 public:
  // Of a word too long for a key, this much is kept to show that it is.
  static size_t lookbehind(size_t longest_key) { return longest_key + 2 * kMaxUtf8Length; }

  WordScanner(const TokenTable& table, const MatchRules& rules, Wanted wanted)
      : table_(table),
        finder_(rules.utf8, table.shortest()),
        skips_lines_(wanted == Wanted::kOnePerLine),
        line_end_(rules.records.line_end) {}

  void reset(uint64_t offset) override {
    position_ = offset;
    has_settled_line_ = false;
  }

  bool scan(const Block& block, HitSink sink) override {
    HitBuffer hits(sink);
    if (has_settled_line_) skip_line(block, block.offset);
    for (uint64_t to = block.offset; !has_settled_line_ && !hits.stopped();) {
      const uint64_t from = std::max(to, position_);
      to = std::min(from + kTokenSliceBytes, block.end());
      const bool ends_stream = block.last && to == block.end();
      const size_t way = skips_lines_ && !ends_stream ? contest_.runner() : kInBatches;
      const Stopwatch clock;
      const uint64_t begin = position_;
      std::string_view text(block.at(begin), to - begin);
      if (finder_.utf8() && !ends_stream) text.remove_suffix(unfinished_character_length(text));
      size_t open_from = way == kInBatches ? search_in_batches(block, text, ends_stream, hits)
                                           : search_word_by_word(block, text, hits);
      if (text.size() - open_from > table_.longest()) {
        open_from = text.size() - table_.longest() - 1;
        while (is_utf8_continuation(text[open_from])) --open_from;
      }
      position_ = std::max(position_, begin + open_from);
      contest_.record(way, std::max(to, position_) - from, clock.seconds());
      if (to == block.end()) break;
    }
    return hits.flush();
  }

 private:
  // Of the contest's two ways. Where a line's first hit comes early and settles it, most of a batch is in
  // vain.
  static constexpr size_t kInBatches = 0;

  // Both search `text`, which starts at position_, and return the start of the word that it leaves open.
  size_t search_in_batches(const Block& block, std::string_view text, bool ends_stream, HitBuffer& hits) {
    const uint64_t from = position_;
    auto [count, open_from] = finder_.find(text, edges_.data());
    const size_t skipped = finder_.skipped();
    if (ends_stream && open_from + skipped < text.size()) {
      edges_[2 * count] = open_from + skipped;
      edges_[2 * count++ + 1] = text.size();
    }
    const auto word_at = [data = text.data(), edges = edges_.data(), skipped](size_t index) {
      const size_t start = edges[2 * index] - skipped;
      return std::string_view(data + start, edges[2 * index + 1] - start);
    };
    table_.look_up<true>(
        count, word_at, [&](size_t index) { return from + edges_[2 * index] < position_; },
        [&](size_t index, PatternId pattern) {
          const uint64_t end = from + edges_[2 * index + 1];
          hits.add({end - word_at(index).size(), end, pattern});
          if (skips_lines_) skip_line(block, end);
        });
    return open_from;
  }

  size_t search_word_by_word(const Block& block, std::string_view text, HitBuffer& hits) {
    const uint64_t from = position_;
    size_t start = 0;
    for (size_t at = 0; at < text.size();) {
      if (const size_t length = finder_.word_character_length({text.data() + at, text.size() - at})) {
        at += length;
        continue;
      }
      if (const std::optional<PatternId> pattern = table_.find_padded({text.data() + start, at - start})) {
        hits.add({from + start, from + at, *pattern});
        skip_line(block, from + at);
        at = position_ - from;
      }
      start = ++at;
    }
    return std::min(start, text.size());
  }

  void skip_line(const Block& block, uint64_t from) {
    position_ = block.find(line_end_, std::max(from, block.offset));
    has_settled_line_ = position_ == block.end();
  }

  const TokenTable& table_;
  WordFinder finder_;
  bool skips_lines_;
  char line_end_;
  uint64_t position_ = 0;
  bool has_settled_line_ = false;  // the open line has had its hit
  Contest contest_;
  std::array<uint16_t, WordFinder::kMostBytes + WordFinder::kStride> edges_;
};

class WholeLineScanner : public Scanner {
 public:
  // The longest line that may be a key.
  static size_t lookbehind(size_t longest_key) { return kUtf8Bom.size() + longest_key + 1; }

  WholeLineScanner(const TokenTable& table, const RecordRules& rules)
      : table_(table), rules_{.line_end = rules.line_end, .tidy = rules.tidy} {}

  void reset(uint64_t offset) override { line_ = offset; }

  bool scan(const Block& block, HitSink sink) override {
    HitBuffer hits(sink);
    const bool has_untidy_keys = rules_.drops_cr() && table_.has_key_ending_in_cr();
    for (size_t at = 0; at < block.size && !hits.stopped();) {
      std::span<const uint32_t> ends(ends_.data(), find_separators(block.view(), rules_.line_end, at, ends_));
      if (ends.empty()) continue;
      // The first line may have a BOM, or have begun in an earlier block.
      look_up_line(block, block.offset + ends[0], hits);
      for (; has_untidy_keys && ends.size() > 1; ends = ends.subspan(1))
        look_up_line(block, block.offset + ends[1], hits);
      look_up_lines_between(block, ends, hits);
    }
    if (block.last && line_ < block.end()) look_up_line(block, block.end(), hits);
    return hits.flush();
  }

 private:
  void look_up_line(const Block& block, uint64_t end, HitBuffer& hits) {
    const uint64_t start = std::exchange(line_, end + 1);
    if (end - start > lookbehind(table_.longest())) return;
    const SpanPiece line{
        .bytes = block.slice(start, end).view(), .start = start, .ends_line = end != block.end()};
    look_up_spans(table_, {&line, 1}, rules_, hits);
  }

  void look_up_lines_between(const Block& block, std::span<const uint32_t> ends, HitBuffer& hits) {
    // Before the end of an empty line stands a line end, never a CR.
    const auto line_at = [data = block.data, ends, drops_cr = rules_.drops_cr()](size_t index) {
      const char* const end = data + ends[index + 1];
      return std::string_view(data + ends[index] + 1, end - (drops_cr && end[-1] == '\r' ? 1 : 0));
    };
    table_.look_up<true>(
        ends.size() - 1, line_at, [](size_t /*index*/) { return false; },
        [&](size_t index, PatternId pattern) {
          const uint64_t start = block.offset + ends[index] + 1;
          hits.add({start, start + line_at(index).size(), pattern});
        });
    line_ = block.offset + ends.back() + 1;
  }

  const TokenTable& table_;
  RecordRules rules_;
  uint64_t line_ = 0;  // the start of the one that is open
  std::array<uint32_t, 1024> ends_;
};

// Both scanners hold a hit back just until the character or line end after it is known, so the hits that they
// give for a slice can be merged.
class MergingScanner : public Scanner {
 public:
  MergingScanner(std::unique_ptr<Scanner> tokens, std::unique_ptr<Scanner> others)
      : tokens_(std::move(tokens)), others_(std::move(others)) {}

  void reset(uint64_t offset) override {
    tokens_->reset(offset);
    others_->reset(offset);
  }

  bool scan(const Block& block, HitSink sink) override {
    for (uint64_t from = block.offset;; from += kTokenSliceBytes) {
      const Block slice = block.slice(from, std::min(from + kTokenSliceBytes, block.end()));
      found_.clear();
      tokens_->scan(slice, [this](std::span<const Hit> hits) {
        found_.insert(found_.end(), hits.begin(), hits.end());
        return true;
      });
      std::span<const Hit> rest = found_;
      if (!others_->scan(slice, [&](std::span<const Hit> hits) { return merge_hits(rest, hits, sink); }) ||
          !(rest.empty() || sink(rest)))
        return false;
      if (slice.end() == block.end()) return true;
    }
  }

 private:
  std::unique_ptr<Scanner> tokens_;
  std::unique_ptr<Scanner> others_;
  std::vector<Hit> found_;
};

// Of the rules, this decides which keys a table takes.
uint64_t token_rule_of(const MatchRules& rules) {
  return rules.boundary == Boundary::kWord ? (rules.utf8 ? 2 : 1) : 0;
}

class TokenEngine : public Matcher {
 public:
  TokenEngine(std::shared_ptr<const TokenTable> table, std::unique_ptr<Matcher> others,
              const MatchRules& rules)
      : table_(std::move(table)), others_(std::move(others)), rules_(rules) {
    if (others_) facts_ = others_->facts();
    const bool has_words = rules.boundary == Boundary::kWord;
    facts_.lookbehind = std::max(lookbehind(), has_words ? WordScanner::lookbehind(table_->longest())
                                                         : WholeLineScanner::lookbehind(table_->longest()));
    facts_.longest_hit = std::max<uint64_t>(longest_hit(), table_->longest());
    facts_.bytes += table_->bytes();
  }

  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted) const override {
    std::unique_ptr<Scanner> tokens;
    if (rules_.boundary == Boundary::kWord) {
      tokens = std::make_unique<WordScanner>(*table_, rules_, wanted);
    } else {
      tokens = std::make_unique<WholeLineScanner>(*table_, rules_.records);
    }
    if (!others_) return tokens;
    return std::make_unique<MergingScanner>(std::move(tokens), others_->make_scanner(budget, wanted));
  }

  void save(Output& tables) const override {
    write_value(tables, token_rule_of(rules_));
    table_->save(tables);
  }

 private:
  std::shared_ptr<const TokenTable> table_;
  std::unique_ptr<Matcher> others_;
  MatchRules rules_;
};

// Looks up `forms(index)` for each index below `count`.
template <class Forms>
void look_up_forms(const TokenTable& table, size_t count, Forms forms, HitBuffer& hits) {
  table.look_up<false>(
      count,
      [&](size_t index) {
        const SpanPiece span = forms(index);
        return span.first && span.last ? span.bytes : std::string_view();
      },
      [](size_t /*index*/) { return false; },
      [&](size_t index, PatternId pattern) {
        const SpanPiece span = forms(index);
        hits.add({span.start, span.start + span.bytes.size(), pattern});
      });
}

}  // namespace

std::unique_ptr<Matcher> make_token_engine(std::shared_ptr<const TokenTable> table,
                                           std::unique_ptr<Matcher> others, const MatchRules& rules) {
  return std::make_unique<TokenEngine>(std::move(table), std::move(others), rules);
}

std::shared_ptr<const TokenTable> load_token_table(TableReader& tables, const MatchRules& rules) {
  check_tables(rules.boundary != Boundary::kNone && tables.value() == token_rule_of(rules));
  return std::make_shared<TokenTable>(tables);
}

void look_up_spans(const TokenTable& table, std::span<const SpanPiece> pieces, const RecordRules& rules,
                   HitBuffer& hits) {
  const auto without_cr = [drops_cr = rules.drops_cr()](SpanPiece span) {
    span.bytes.remove_suffix(drops_cr && span.ends_line && span.bytes.ends_with('\r') ? 1 : 0);
    return span;
  };
  const auto has_bom = [&](const SpanPiece& span) { return starts_with_bom(span.bytes, span.start, rules); };
  // A span has up to four forms, in the order of their hits. Those that it lacks are empty.
  const auto every_form = [&](size_t index) {
    SpanPiece span = pieces[index / 4];
    const SpanPiece tidy = without_cr(span);
    if (index % 4 < 2) span = tidy;
    if (index % 4 >= 2 && span.bytes.size() == tidy.bytes.size()) return SpanPiece();
    if (index % 2 == 0) return span;
    if (!has_bom(span)) return SpanPiece();
    span.bytes.remove_prefix(span.start = kUtf8Bom.size());
    return span;
  };
  if (pieces.empty()) return;
  if (has_bom(pieces[0]) || (rules.drops_cr() && table.has_key_ending_in_cr()))
    return look_up_forms(table, 4 * pieces.size(), every_form, hits);
  look_up_forms(
      table, pieces.size(), [&](size_t index) { return without_cr(pieces[index]); }, hits);
}

}  // namespace dmgrep
