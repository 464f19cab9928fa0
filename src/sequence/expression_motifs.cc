// Regular expressions as motifs. An expression cannot be turned round as a fixed motif is: which of two
// overlapping matches wins depends on the direction. A long record is searched in overlapping windows; only
// an expression of unbounded length needs it in memory.

#include <algorithm>
#include <optional>

#include "match/hit_buffer.h"
#include "match/regex/line_windows.h"
#include "sequence/codes.h"
#include "sequence/motif_keys.h"
#include "sequence/motif_matcher.h"
#include "sequence/strandwise_scanner.h"

namespace dmgrep {
namespace {

constexpr const char* kRecord = "holding a record for an expression of unbounded length";
constexpr const char* kHits = "ordering the hits of these expressions";
constexpr uint64_t kUsualScannerBytes = 128 * kKiB;

// Puts hits that come in the order of their starts into HitOrder.
class EndSorter {
 public:
  explicit EndSorter(Budget& budget) : heap_(budget, kHits) {}

  void clear() { heap_.clear(); }

  void add(const Hit& hit) {
    heap_.push_back(hit);
    std::ranges::push_heap(heap_, is_later);
  }

  // No hit that starts before `limit` may follow.
  void release(uint64_t limit, HitBuffer& ordered) {
    for (; !heap_.empty() && heap_[0].end <= limit; heap_.pop_back()) {
      ordered.add(heap_[0]);
      std::ranges::pop_heap(heap_, is_later);
    }
  }

 private:
  static bool is_later(const Hit& one, const Hit& other) { return HitOrder()(other, one); }

  Array<Hit> heap_;
};

class ExpressionStrands : public StrandwiseScanner {
 public:
  ExpressionStrands(const ExpressionSet& expressions, const MotifRules& rules, StrandedIds ids,
                    Budget& budget)
      : StrandwiseScanner(rules.strands, budget),
        budget_(budget),
        scanner_(expressions, budget),
        longest_(expressions.longest_match()),
        overlapping_(rules.overlapping),
        ids_(ids),
        by_end_(budget) {}

 private:
  using Goal = ExpressionScanner::Goal;

  bool search_records(bool reverse, const Block& letters, HitSink sink) override {
    const auto take = [&](std::span<const Hit> hits) { return report(reverse, hits, sink); };
    by_end_.clear();
    return overlapping_ ? find_every_start(letters, letters.offset, letters.end(), take)
                        : scanner_.find(letters, Goal::kEachByEnd, take);
  }

  bool search_long_record(bool reverse, uint64_t offset, uint64_t size, HitSink sink) override {
    Array<char> text(budget_, kRecord);
    const auto load = [&](uint64_t from, uint64_t most) {
      const uint64_t count = std::min(size - from, most);
      text.resize(std::max<uint64_t>(text.size(), count + 2 * kBlockPadding));
      read_long_record(reverse, from, {&text[kBlockPadding], count});
      return Block{&text[kBlockPadding], count, offset + from, 0, from + count == size};
    };
    if (!longest_) {
      budget_.require(size + kUsualScannerBytes, kRecord);
      return search_records(reverse, load(0, size), sink);
    }
    const auto take = [&](std::span<const Hit> hits) { return report(reverse, hits, sink); };
    if (overlapping_) {  // a match depends only on its own letters, and one either side
      const uint64_t step = kStretchSize + *longest_;
      by_end_.clear();
      for (uint64_t from = 0; from < size; from += step) {
        const Block window = load(from - (from == 0 ? 0 : 1), step + *longest_ + 2);
        if (!find_every_start(window, offset + from, offset + std::min(size, from + step), take))
          return false;
      }
      return true;
    }
    LineWindows windows(scanner_, *longest_, Goal::kEachByEnd);
    windows.begin_line(offset);
    for (uint64_t from = 0;; from = windows.next_start() - offset) {
      const Block window = load(from, windows.size_for(kStretchSize));
      if (!windows.search(window, take)) return false;
      if (window.last) return true;
    }
  }

  // Takes the matches that start from `from` up to `to`, and gives all that end by then.
  bool find_every_start(const Block& window, uint64_t from, uint64_t to, HitSink sink) {
    HitBuffer ordered(sink);
    const auto first_start = [from](PatternId /*pattern*/) { return from; };
    const auto take = [&](std::span<const Hit> hits) {
      for (const Hit& hit : hits) {
        if (hit.start >= to) return false;
        by_end_.release(hit.start, ordered);
        by_end_.add(hit);
      }
      return !ordered.stopped();
    };
    const ExpressionScanner::Resume resume(first_start);
    scanner_.find(window, Goal::kEveryStart, take, &resume);
    by_end_.release(to, ordered);
    return ordered.flush();
  }

  bool report(bool reverse, std::span<const Hit> hits, HitSink sink) const {
    if (!reverse) return sink(hits);
    HitBuffer reversed(sink);
    for (const Hit& hit : hits) reversed.add({hit.start, hit.end, ids_.reversed(hit.pattern)});
    return reversed.flush();
  }

  Budget& budget_;
  ExpressionScanner scanner_;
  std::optional<uint64_t> longest_;
  bool overlapping_;
  StrandedIds ids_;
  EndSorter by_end_;
};

class ExpressionMotifs : public Matcher {
 public:
  ExpressionMotifs(const PatternList& list, const ExpressionOptions& options, const MotifRules& rules,
                   Budget& budget)
      : expressions_(list, options, budget), rules_(rules), ids_(list.size()) {
    facts_ = expressions_.facts();
    facts_.longest_hit = expressions_.longest_match().value_or(UINT64_MAX);
    facts_.scanner_bytes += kUsualScannerBytes;
    facts_.pattern_count *= rules.strands == Strands::kBoth ? 2 : 1;
  }

  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted /*wanted*/) const override {
    return std::make_unique<ExpressionStrands>(expressions_, rules_, ids_, budget);
  }

  bool is_duplicate(PatternId pattern) const override {
    return expressions_.is_duplicate(ids_.listed(pattern));
  }

 private:
  ExpressionSet expressions_;
  MotifRules rules_;
  StrandedIds ids_;
};

}  // namespace

std::unique_ptr<Matcher> build_expression_motifs(const PatternList& list, Syntax syntax,
                                                 const MotifRules& rules, const MatcherOptions& options,
                                                 Budget& budget) {
  ExpressionOptions expression_options{.syntax = syntax, .matcher = options, .letter_meanings = {}};
  const Codes codes(rules.alphabet, rules.iupac);
  for (char small = 'a', capital = 'A'; small <= 'z'; ++small, ++capital) {
    char folded = 0;
    fold_motif({&small, 1}, rules, &folded);
    expression_options.letter_meanings[small] = codes.accepted(folded);
    expression_options.letter_meanings[capital] = codes.accepted(folded);
  }
  return std::make_unique<ExpressionMotifs>(list, expression_options, rules, budget);
}

}  // namespace dmgrep
