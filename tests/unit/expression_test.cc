#include "io/input.h"
#include "match/pattern_list.h"
#include "match/regex/expression_lines.h"
#include "unit/matcher_cases.h"

namespace dmgrep::testing {
namespace {

// What grep -o would print, in lines that end with 0xFF, as "TEXT:NUMBER ".
std::string matches_in_spans(const std::string& expressions, Syntax syntax, const MatchRules& rules,
                             std::string_view text) {
  MatcherOptions options;
  options.rules = rules;
  options.rules.records.line_end = '\xFF';
  Budget budget;
  const PatternList list({{false, expressions}}, {}, InputOptions(), budget);
  const auto matcher = build_line_expressions(list, syntax, options, ExpressionHits::kOfAllTogether, budget);
  std::string found;
  for (const Hit& hit : oracle::scan_in_blocks(*matcher, text, 3)) {
    if (hit.start == hit.end) continue;
    found.append(text.substr(hit.start, hit.end - hit.start));
    found += ':' + std::to_string(index_of(hit.pattern) + 1) + ' ';
  }
  return found;
}

TEST_CASE("expressions keep within lines that end with 0xFF, in which a newline is text") {
  constexpr std::string_view kText = "x\ny\xFFx\xFFy\xFFÿX\r\xFF";
  for (const bool utf8 : {false, true}) {
    CAPTURE(utf8);
    const MatchRules rules{.utf8 = utf8};
    CHECK(matches_in_spans("x.y", Syntax::kExtended, rules, kText) == "x\ny:1 ");
    CHECK(matches_in_spans("x[^z]*", Syntax::kExtended, rules, kText) == "x\ny:1 x:1 ");
    CHECK(matches_in_spans("^[xy]$", Syntax::kExtended, rules, kText) == "x:1 y:1 ");
    CHECK(matches_in_spans("ÿ[xX].", Syntax::kExtended, rules, kText) == "ÿX\r:1 ");
    CHECK(matches_in_spans("x\\ny\n(?m)^y", Syntax::kPerl, rules, kText) == "x\ny:1 y:2 ");
    CHECK(matches_in_spans("x\\W?y?", Syntax::kPerl, {true, utf8, Boundary::kLine}, kText) == "x\ny:1 x:1 ");
  }
}

TEST_CASE("a match of all the expressions together names the first that gives it") {
  CHECK(matches_in_spans("a\nab+\n[a-z]{2}\n[0-9]", Syntax::kExtended, {}, "a ab cd 7") ==
        "a:1 ab:2 cd:3 7:4 ");
  CHECK(matches_in_spans("b+\na\nab+\n.b", Syntax::kPerl, {}, "ab cb") == "a:2 b:1 cb:4 ");
}

}  // namespace
}  // namespace dmgrep::testing
