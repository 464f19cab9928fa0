#include "match/regex/table_searcher.h"

#include "io/input.h"
#include "match/regex/expression_scanner.h"
#include "record/lines.h"
#include "unit/matcher_cases.h"

namespace dmgrep::testing {
namespace {

using Goal = ExpressionScanner::Goal;

class RandomExpressions {
 public:
  explicit RandomExpressions(unsigned seed) : random_(seed) {}

  size_t below(size_t count) { return random_() % count; }
  const char* one_of(std::initializer_list<const char*> choices) {
    return choices.begin()[below(choices.size())];
  }

  std::string expression(bool is_perl, int depth = 2) {
    std::string text;
    for (size_t pieces = 1 + below(3); pieces != 0; --pieces) {
      if (below(6) == 0)
        text += is_perl ? one_of({"^", "$", "\\b", "\\B"}) : one_of({"^", "$", "\\b", "\\<", "\\>"});
      text += depth != 0 && below(4) == 0 ? '(' + expression(is_perl, depth - 1) + ')'
                                          : one_of({"a", "a", "b", "ab", "K", "é", "я", "中", " ", ".",
                                                    "[ab]", "[^a]", "[а-яé]", "\\w", "\\W"});
      if (below(2) == 0) continue;
      text += one_of({"*", "+", "?", "{2}", "{0,2}", "{2,}"});
      if (is_perl && below(3) == 0) text += '?';
    }
    if (below(12) == 0) text += is_perl ? one_of({"$", "\\r"}) : "$";
    return below(4) == 0 ? text + '|' + expression(is_perl, depth) : text;
  }

  std::string text(char line_end) {
    std::string text = one_of({"", "\xEF\xBB\xBF"});
    const bool is_ascii = below(3) == 0;
    for (const size_t size = below(1500), line_length = 2 + below(80); text.size() < size;) {
      text += is_ascii || below(3) != 0
                  ? one_of({"a", "a", "b", "ab", "k", " ", "-", "aaaaaaaaaaaaaaaaaaaaaaa"})
                  : one_of({"é", "É", "×", "я", "中", "，", "\u212A", "😀", "\xC3", "\x80", "\xE4\xB8", "\r",
                            "\n"});
      if (below(line_length) == 0) text.append(one_of({"", "", "\r"})).append(1 + below(2), line_end);
    }
    return text + one_of({"a", "b\r", "\n"});
  }

 private:
  std::mt19937 random_;
};

struct TableCase {
  TableCase(const std::string& sources, const ExpressionOptions& options, std::string_view text)
      : list({{false, sources}}, {}, InputOptions(), budget),
        expressions(list, options, budget),
        window(0, budget, text.size()),
        lines(window.commit(text.copy(window.space().data(), text.size()), true)) {}

  // Under Goal::kLines, the starts of the lines.
  std::vector<Hit> gather(Goal goal, FunctionRef<void(HitSink)> search) const {
    std::vector<Hit> all;
    search([&](std::span<const Hit> hits) {
      for (const Hit& hit : hits) {
        const uint64_t line =
            line_start(lines, hit.start, 0, expressions.options().matcher.rules.records.line_end);
        all.push_back(goal == Goal::kLines ? Hit{line, line, {}} : hit);
      }
      return true;
    });
    return all;
  }

  // A search that resumes has no tables.
  std::vector<Hit> by_re2(Goal goal) {
    const auto from_start = [](PatternId /*pattern*/) { return uint64_t{0}; };
    const ExpressionScanner::Resume resume(from_start);
    return gather(
        goal, [&](HitSink sink) { ExpressionScanner(expressions, budget).find(lines, goal, sink, &resume); });
  }

  std::vector<Hit> by_tables(TableSearcher& tables, Goal goal) const {
    return gather(goal, [&](HitSink sink) {
      HitBuffer hits(sink);
      REQUIRE((goal == Goal::kLines ? tables.select(lines, hits) : tables.list(lines, hits)));
      hits.flush();
    });
  }

  std::vector<Hit> by_scanner(Goal goal) {
    return gather(goal,
                  [&](HitSink sink) { ExpressionScanner(expressions, budget).find(lines, goal, sink); });
  }

  Budget budget;
  PatternList list;
  ExpressionSet expressions;
  Window window;
  Block lines;
};

TEST_CASE("tables find the lines and matches that RE2 finds") {
  constexpr unsigned kCases = 300;
  const std::vector<SimdLevel> levels = supported_simd_levels();
  const SimdLevel usual = simd_level();
  unsigned compared = 0;
  for (unsigned seed = 0; seed < kCases; ++seed) {
    RandomExpressions random(seed);
    set_simd_level(levels[seed % levels.size()]);
    ExpressionOptions options;
    options.syntax = random.below(3) == 0 ? Syntax::kPerl : Syntax::kExtended;
    MatchRules& rules = options.matcher.rules;
    rules = {random.below(4) == 0, random.below(3) == 0,
             random.below(4) == 0 ? Boundary(1 + random.below(2)) : Boundary{}};
    rules.records.line_end = "\n\n\n\0\xFF"[random.below(5)];
    std::string sources = random.expression(options.syntax == Syntax::kPerl);
    while (random.below(4) == 0) sources += '\n' + random.expression(options.syntax == Syntax::kPerl);
    TableCase sample(sources, options, random.text(rules.records.line_end));
    const auto tables = TableSearcher::make(sample.expressions, sample.budget);
    if (!tables) continue;
    ++compared;
    CAPTURE(seed);
    CAPTURE(sources);
    for (const Goal goal : {Goal::kLines, Goal::kLeftmost})
      CHECK((sample.by_tables(*tables, goal) == sample.by_re2(goal)));
  }
  set_simd_level(usual);
  CHECK(compared > kCases * 3 / 4);
}

TEST_CASE("a search goes between literals, tables and RE2 without losing a hit") {
  RandomExpressions random(1);
  std::string text;
  while (text.size() < 3 * TableSearcher::kPieceBytes) {
    text += random.one_of({"a", "b"});
    if (random.below(text.size() < TableSearcher::kPieceBytes ? 3000 : 50) == 0) text += "xyz";
    if (random.below(60) == 0) text += '\n';
  }
  // The last three outgrow, in turn, the table that selects, that which finds starts and that which finds
  // ends.
  for (const char* source : {"[ab]xyz+a", "^[ab]*xyz[ab]*$", "a.{14}x", "^.{14}a", "^.*a.{14}"}) {
    CAPTURE(source);
    TableCase sample(source, {}, text);
    for (const Goal goal : {Goal::kLines, Goal::kLeftmost})
      CHECK((sample.by_scanner(goal) == sample.by_re2(goal)));
  }
}

}  // namespace
}  // namespace dmgrep::testing
