// However an input is cut into reads, and whether or not it can be read again, the reports are the same.

#include <doctest/doctest.h>
#include <sys/mman.h>

#include <random>
#include <string>

#include "match/build_matcher.h"
#include "match/regex/expression_lines.h"
#include "match/rules/span_matcher.h"
#include "report/rising_number.h"
#include "search/text/searchers.h"
#include "unit/memory_source.h"

namespace dmgrep {
namespace {

class CutSection : public Section {
 public:
  // The text can be read again from `path` only if that is a plain file.
  CutSection(std::string_view text, size_t read_size, const std::string& path)
      : source_(text, read_size), input_(path, {}, budget_) {}

  size_t read(std::span<char> buffer) override { return source_.read(buffer); }
  Input& input() override { return input_; }
  Output& output() override { return output_; }
  void end_heading() override {}
  void complain(const InputError& error) override { FAIL(error.what()); }
  bool wait_for_bytes(double /*seconds_waited*/) override { return true; }
  void seek(uint64_t /*offset*/) override { FAIL("a whole section is not for seeking"); }
  unsigned spare_threads() const override { return 0; }
  uint64_t lines_before() override { return 0; }
  std::pair<RecordPlace, RecordPlace> find_records(Advance /*advance*/) override { return {}; }
  const std::string& printed() { return output_.text(); }

 private:
  Budget budget_;
  MemorySource source_;
  Input input_;
  StringOutput output_;
};

class TextCase {
 public:
  explicit TextCase(unsigned seed) : random_(seed) {
    text_ = flip() ? "\xEF\xBB\xBF" : "";
    for (size_t words = below(60); words > 0; --words) {
      text_ += pick<std::string>({"a", "ab", "B", "é", " ", "\t", "\n", "\n", "\r\n", "\xC3"});
      if (below(50) == 0) text_ += std::string(4000 + below(200), pick({'-', 'b', '\n'}));
    }
    options_.rules = {.ignore_case = flip(),
                      .utf8 = true,
                      .boundary = pick({Boundary::kNone, Boundary::kNone, Boundary::kWord, Boundary::kLine,
                                        Boundary::kLine})};
    if (options_.rules.boundary == Boundary::kLine && flip()) options_.rules.records.field = 2;
    has_expressions_ = below(3) == 0;
    const std::string patterns = has_expressions_ ? "a.?b\n^é+\nB$" : "a\nab\nbé\nba b";
    list_.emplace(std::vector<PatternArgument>{{false, patterns}}, ListOptions{}, InputOptions{}, budget_);
  }

  void check_ends_report() {
    const std::unique_ptr<Matcher> matcher = build(ExpressionHits::kOfEachExpression);
    report_.line_number = true;
    if (flip()) report_.excerpt = pick({0, 1, 3, 5000});
    const TextSettings settings = settings_for(*matcher);
    check_any_cut(*make_ends_searcher(settings, {.labels = &*list_}));
  }

  void check_line_report() {
    const std::unique_ptr<Matcher> listed = build(ExpressionHits::kOfAllTogether);
    const std::unique_ptr<Matcher> widened = with_empty_pattern(*listed, options_.rules);
    TextSettings settings = settings_for(!has_expressions_ && below(3) == 0 ? *widened : *listed);
    report_.invert = flip();
    report_.line_number = report_.byte_offset = flip();
    report_.color = flip();
    if (report_.color) report_.colors = {{"<", ">"}, {"[", "]"}, {"(", ")"}, {}, {}, {}, {}, {}, false, {}};
    report_.only_matching = below(3) == 0;
    report_.before_context = pick({0, 0, 1, 3});
    report_.after_context = pick({0, 0, 2});
    if (flip()) report_.group_separator.reset();
    settings.withholds_invalid = flip();
    const uint64_t printed = check_any_cut(*make_line_selector(settings, true));
    CHECK(check_any_cut(*make_line_counter(settings)) == printed);
  }

 private:
  size_t below(size_t limit) { return random_() % limit; }
  bool flip() { return below(2) == 0; }
  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

  std::unique_ptr<Matcher> build(ExpressionHits hits) {
    const RecordRules& records = options_.rules.records;
    whole_ = build_whole(hits);
    return records.picks_spans() ? match_spans(*whole_, records) : std::move(whole_);
  }

  std::unique_ptr<Matcher> build_whole(ExpressionHits hits) {
    if (!has_expressions_) return build_matcher(*list_, options_, budget_);
    return build_line_expressions(*list_, Syntax::kExtended, options_, hits, budget_);
  }

  TextSettings settings_for(const Matcher& matcher) {
    return {.matcher = matcher,
            .budget = budget_,
            .report = report_,
            .records = options_.rules.records,
            .limit = pick<uint64_t>({UINT64_MAX, UINT64_MAX, 1, 3}),
            .needs_whole_lines = has_expressions_};
  }

  // Returns the count.
  uint64_t check_any_cut(Searcher& searcher) {
    const Descriptor file(memfd_create("text", 0));
    REQUIRE(write_fully(file.get(), text_));
    const std::string path = "/proc/self/fd/" + std::to_string(file.get());
    CutSection whole(text_, SIZE_MAX, path);
    Findings want;
    searcher.search(whole, want);
    for (const size_t read_size : {1, 2, 7, 1000}) {
      CAPTURE(read_size);
      CutSection cut(text_, read_size, flip() ? path : "/dev/null");
      Findings got;
      searcher.search(cut, got);
      REQUIRE(cut.printed() == whole.printed());
      REQUIRE(got.count == want.count);
      REQUIRE(got.withheld == want.withheld);
    }
    return want.count;
  }

  std::mt19937 random_;
  Budget budget_;
  std::string text_;
  MatcherOptions options_;
  ReportOptions report_;
  bool has_expressions_;
  std::optional<PatternList> list_;
  std::unique_ptr<Matcher> whole_;
};

constexpr unsigned kSeeds = 600;

TEST_CASE("the ends report does not depend on how reads fall") {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    CAPTURE(seed);
    TextCase(seed).check_ends_report();
  }
}

TEST_CASE("the line report does not depend on how reads fall, and agrees with its count") {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    CAPTURE(seed);
    TextCase(seed).check_line_report();
  }
}

TEST_CASE("a rising number may also fall, and have any length") {
  RisingNumber column;
  for (uint64_t value = UINT64_MAX; value != 0; value /= 10) {
    for (const uint64_t near : {value, value - 1, value - value % 10'000, value - value % 10'000 - 1}) {
      char digits[kMaxDecimalLength];
      CHECK(std::string(digits, column.format(near, digits)) == std::to_string(near));
    }
  }
}

}  // namespace
}  // namespace dmgrep
