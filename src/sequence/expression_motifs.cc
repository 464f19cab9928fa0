// Regular expressions as motifs. An expression cannot be turned round as a fixed motif is: which of two
// overlapping matches wins depends on the direction. So the reverse strand is searched as text of its own,
// and a record's hits are reported once it has ended. A long record waits in a temporary file and is searched
// in overlapping windows; only an expression of unbounded length needs it in memory.

#include <algorithm>
#include <cstring>
#include <optional>

#include "io/spill_file.h"
#include "io/value_reader.h"
#include "match/regex/line_windows.h"
#include "record/sequence_records.h"
#include "sequence/codes.h"
#include "sequence/motif_keys.h"
#include "sequence/motif_matcher.h"

namespace dmgrep {
namespace {

constexpr const char* kRecord = "holding a record for an expression of unbounded length";
constexpr const char* kHits = "ordering the hits of these expressions";
// Text is searched in stretches of about this size, so that a literal sends RE2 over no more than that.
constexpr size_t kStretchSize = 4 * kKiB;
constexpr uint64_t kUsualScannerBytes = 128 * kKiB;

// Orders the hits of a text's two strands. Those of the reverse strand are all found first, from the far end,
// and so are stacked on disk.
class StrandMerger {
 public:
  explicit StrandMerger(Budget& budget) : hits_(budget, kHits) {}

  void clear() {
    stack_.clear();
    hits_.clear();
    unstacked_.reset();
  }

  // In falling order of their starts.
  void add_reverse(const Hit& hit) { stack_.append_value(hit); }
  void add_forward(std::span<const Hit> hits) { hits_.append(hits); }

  // Reports the hits that end at or before `limit`, which must all have been added.
  bool release(uint64_t limit, HitSink sink) {
    constexpr size_t kHitsPerReport = 512;
    ValueReader<Hit>& reverse =
        unstacked_ ? *unstacked_ : unstacked_.emplace(ValueReader<Hit>::backwards(stack_));
    for (size_t taken = 1; reverse.peek() != nullptr && reverse.peek()->start < limit; ++taken) {
      hits_.push_back(*reverse.peek());
      reverse.skip();
      if (taken % kHitsPerReport == 0 && !report(hits_.back().start, sink)) return false;
    }
    return report(limit, sink);
  }

 private:
  bool report(uint64_t limit, HitSink sink) {
    Hit* const later =
        std::partition(hits_.begin(), hits_.end(), [=](const Hit& hit) { return hit.end <= limit; });
    if (later == hits_.begin()) return true;
    std::sort(hits_.begin(), later, HitOrder());
    if (!sink({hits_.begin(), later})) return false;
    hits_.resize(std::copy(later, hits_.end(), hits_.begin()) - hits_.begin());
    return true;
  }

  SpillFile stack_;
  std::optional<ValueReader<Hit>> unstacked_;
  Array<Hit> hits_;
};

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

class StrandScanner : public Scanner {
 public:
  StrandScanner(const ExpressionSet& expressions, const MotifRules& rules, StrandedIds ids, Budget& budget)
      : budget_(budget),
        scanner_(expressions, budget),
        longest_(expressions.longest_match()),
        strands_(rules.strands),
        overlapping_(rules.overlapping),
        ids_(ids),
        text_(budget, kRecord),
        by_end_(budget),
        hits_(budget) {}

  void reset(uint64_t /*offset*/) override { open_record_.clear(); }

  bool scan(const Block& block, HitSink sink) override {
    std::string_view rest = block.view();
    while (!rest.empty()) {
      const uint64_t offset = block.end() - rest.size();
      const size_t whole =
          open_record_.size() == 0 ? rest.substr(0, kStretchSize).rfind(kRecordSeparator) + 1 : 0;
      if (whole != 0) {
        std::memcpy(make_room(whole), rest.data(), whole);
        if (!search_lines(offset, whole - 1, sink)) return false;
        rest.remove_prefix(whole);
        continue;
      }
      const size_t size = std::min(rest.find(kRecordSeparator), rest.size());
      open_record_.append(rest.substr(0, size));
      if (size == rest.size()) break;
      if (!search_open_record(offset + size - open_record_.size(), sink)) return false;
      rest.remove_prefix(size + 1);
    }
    return true;
  }

 private:
  using Goal = ExpressionScanner::Goal;
  // Gives the matches on one strand in HitOrder, as if that strand began at `offset`.
  using StrandSearch = FunctionRef<bool(bool reverse, uint64_t offset, HitSink sink)>;

  char* make_room(size_t size) {
    text_.resize(std::max(text_.size(), size + 2 * kBlockPadding));
    return letters();
  }
  char* letters() { return text_.data() + kBlockPadding; }

  bool search_open_record(uint64_t offset, HitSink sink) {
    const uint64_t size = open_record_.size();
    bool wanted = true;
    if (longest_ && size > kStretchSize) {
      wanted = search_in_windows(offset, *longest_, sink);
    } else {
      if (size > kStretchSize) budget_.require(size + kUsualScannerBytes, kRecord);
      open_record_.read_at(0, {make_room(size), size});
      wanted = search_lines(offset, size, sink);
      if (size > kStretchSize) text_.release();
    }
    open_record_.clear();
    return wanted;
  }

  // Searches the whole records that lie in letters().
  bool search_lines(uint64_t offset, size_t size, HitSink sink) {
    return search_strands(offset, size, sink, [&](bool reverse, uint64_t begin, HitSink take) {
      if (reverse) reverse_complement(letters(), size);
      const Block lines{letters(), size, begin, 0, true};
      const bool goes_on = overlapping_ ? find_every_start(lines, begin, lines.end(), take)
                                        : scanner_.find(lines, Goal::kEachByEnd, take);
      if (reverse) reverse_complement(letters(), size);
      return goes_on;
    });
  }

  bool search_in_windows(uint64_t offset, uint64_t longest, HitSink sink) {
    const uint64_t size = open_record_.size();
    LineWindows windows(scanner_, longest, Goal::kEachByEnd);
    return search_strands(offset, size, sink, [&](bool reverse, uint64_t begin, HitSink take) {
      const auto load = [&](uint64_t from, uint64_t most) {
        const uint64_t to = std::min(size, from + most);
        open_record_.read_at(reverse ? size - to : from, {make_room(to - from), to - from});
        if (reverse) reverse_complement(letters(), to - from);
        return Block{letters(), to - from, begin + from, 0, to == size};
      };
      if (overlapping_) {  // a match depends only on its own letters, and one either side
        const uint64_t step = kStretchSize + longest;
        for (uint64_t from = 0; from < size; from += step) {
          const Block window = load(from - (from == 0 ? 0 : 1), step + longest + 2);
          if (!find_every_start(window, begin + from, begin + std::min(size, from + step), take))
            return false;
        }
        return true;
      }
      windows.begin_line(begin);
      for (uint64_t from = 0;; from = windows.next_start() - begin) {
        const Block window = load(from, windows.size_for(kStretchSize));
        if (!windows.search(window, take)) return false;
        if (window.last) return true;
      }
    });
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

  bool search_strands(uint64_t offset, uint64_t size, HitSink sink, StrandSearch search) {
    const uint64_t end = offset + size;
    const auto take_reverse = [&](std::span<const Hit> hits) {
      for (const Hit& hit : hits)
        hits_.add_reverse({end - hit.end, end - hit.start, ids_.reversed(hit.pattern)});
      return true;
    };
    const auto take_forward = [&](std::span<const Hit> hits) {
      hits_.add_forward(hits);
      return hits_.release(hits.back().end - 1, sink);
    };
    hits_.clear();
    by_end_.clear();
    try {
      if (strands_ != Strands::kForward) search(true, 0, take_reverse);
    } catch (LineError& error) {
      error.offset = end - error.offset;
      throw;
    }
    return (strands_ == Strands::kReverse || search(false, offset, take_forward)) && hits_.release(end, sink);
  }

  const Budget& budget_;
  ExpressionScanner scanner_;
  std::optional<uint64_t> longest_;
  Strands strands_;
  bool overlapping_;
  StrandedIds ids_;
  SpillFile open_record_;
  Array<char> text_;
  EndSorter by_end_;
  StrandMerger hits_;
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
    return std::make_unique<StrandScanner>(expressions_, rules_, ids_, budget);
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
