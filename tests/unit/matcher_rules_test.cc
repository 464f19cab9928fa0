#include "unit/matcher_cases.h"

namespace dmgrep::testing {
namespace {

MatchRules rules_with(Boundary boundary, bool ignore_case = false) {
  return {.ignore_case = ignore_case, .utf8 = true, .boundary = boundary};
}

const MatchRules kSecondField{.utf8 = true, .boundary = Boundary::kLine, .records = {.field = 2}};

void check_everywhere(const MatchRules& rules, const Patterns& patterns, std::string_view text,
                      const std::vector<std::array<uint32_t, 3>>& start_end_pattern) {
  std::vector<Hit> expected;
  expected.reserve(start_end_pattern.size());
  for (const auto& [start, end, pattern] : start_end_pattern)
    expected.push_back({start, end, PatternId{pattern}});
  CHECK(oracle::naive_hits(patterns, text, rules) == expected);
  for (const MatcherOptions& setup : every_setup(rules)) {
    Budget budget;
    const auto matcher = oracle::build_searched(oracle::ListedKeys(patterns, 2), setup, budget);
    for (size_t size = 1; size <= text.size(); ++size) {
      REQUIRE_MESSAGE(oracle::scan_in_blocks(*matcher, text, size) == expected,
                      describe(setup, patterns, text));
    }
  }
}

TEST_CASE("simple case folding") {
  CHECK(fold_case(U'\u212A') == U'k');
  CHECK(fold_case(U'ẞ') == U'ß');
  CHECK(fold_case(U'ß') == U'ß');
  CHECK(fold_case(U'ς') == U'σ');
  CHECK(fold_case(U'ᾈ') == U'ᾀ');
  CHECK(fold_case(U'İ') == U'İ');
  CHECK(fold_case(U'ı') == U'ı');
  CHECK(fold_case(U'é') == U'é');
}

TEST_CASE("offsets are those of the text when folding changes lengths") {
  check_everywhere(rules_with(Boundary::kNone, true), {"ks", "ⱥk"}, "\u212AſȺKs",
                   {{0, 5, 0}, {5, 8, 1}, {7, 9, 0}});
}

TEST_CASE("patterns that differ only in case are each reported, and duplicates once") {
  check_everywhere(rules_with(Boundary::kNone, true), {"Fig", "fig", "Fig", "FIG", "fig"}, "a fiG",
                   {{2, 5, 0}, {2, 5, 1}, {2, 5, 3}});
}

TEST_CASE("whole words") {
  check_everywhere(rules_with(Boundary::kWord), {"red", "red fox", "l"}, "red foxes öl l",
                   {{0, 3, 0}, {14, 15, 2}});
}

TEST_CASE("whole lines and fields, past a BOM and before a CR") {
  check_everywhere(rules_with(Boundary::kLine), {"k1", "k3"}, "\xEF\xBB\xBFk1\r\nk10\nk3\rx\nk3",
                   {{3, 5, 0}, {16, 18, 1}});
  check_everywhere(kSecondField, {"a", "b\tc"}, "a\ta\ta\nx\tb\tc\n\ta\r\n", {{2, 3, 0}, {13, 14, 0}});
}

TEST_CASE("a CR before a delimiter belongs to its field") {
  check_everywhere(kSecondField, {"a", "a\r"}, "\ta\r\t\n\ta\r\n\ta\r",
                   {{1, 3, 1}, {6, 7, 0}, {6, 8, 1}, {10, 12, 1}});
}

TEST_CASE("a field may end in the first byte of a character, with case ignored") {
  MatchRules rules = kSecondField;
  rules.ignore_case = true;
  check_everywhere(rules, {"a\xC3"}, "\tA\xC3\n\ta\xC3\n", {{1, 3, 0}, {5, 7, 0}});
}

TEST_CASE("one key under several names is reported for each") {
  for (const MatcherOptions& setup : every_setup()) {
    Budget budget;
    const auto matcher = build_matcher(oracle::ListedKeys::named({"gaattc", "x", "gaattc"}), setup, budget);
    CHECK(matcher->pattern_count() == 3);
    CHECK(oracle::scan_in_blocks(*matcher, "gaattc", 4) ==
          std::vector<Hit>{{0, 6, PatternId{0}}, {0, 6, PatternId{2}}});
  }
}

TEST_CASE("seeded texts under every combination of rules") {
  const std::vector<std::vector<std::string>> alphabets = {
      {"a", "A", "b", " ", "\n", "\t"},
      {"a", "a", "a", "a", "-", "é", "\n"},
      {"k", "K", "\u212A", "ſ", "S", "é", "É", "Ⱥ", "ⱥ", "𐐀", "—", "_", " ", "\t", "\n", "\r\n", "\xFF"},
      {"ab", "AB", "B", "\r", "\n", std::string(1, '\0'), "\t"}};
  Dice dice(4);
  at_every_simd_level([&] {
    for (int round = 0; round < 250; ++round) {
      MatchRules rules{.ignore_case = dice.between(0, 1) == 0,
                       .utf8 = dice.between(0, 3) != 0,
                       .boundary = dice.pick<Boundary>(
                           {Boundary::kNone, Boundary::kWord, Boundary::kLine, Boundary::kLine}),
                       .records = {.line_end = dice.pick<char>({'\n', '\n', '\0'}),
                                   .tidy = dice.between(0, 1) == 0,
                                   .delimiter = dice.pick<char>({'\t', '\t', 'B', '\xFF'})}};
      if (rules.boundary == Boundary::kLine) rules.records.field = dice.pick<uint32_t>({0, 0, 1, 2, 3});
      const auto letters = dice.repetitive(dice.pick(alphabets), dice.pick<size_t>({30, 1500, 1500, 20'000}));
      const std::string text = dice.pick<std::string>({"", std::string(kUtf8Bom)}) + joined(letters);
      Patterns patterns =
          patterns_from(dice, letters, dice.pick<size_t>({1, 4, 20}), 1, dice.pick<size_t>({3, 12, 500}));
      for (std::string& pattern : patterns)
        pattern.resize(std::min(pattern.size(), pattern.find(rules.records.line_end)));
      const auto expected = oracle::naive_hits(patterns, text, rules);
      const auto setups = every_setup(rules);
      CAPTURE(round);
      check_randomly_split(dice, setups[dice.between(0, 2)], patterns, text, expected);
      check_randomly_split(dice, setups[dice.between(3, setups.size() - 1)], patterns, text, expected);
    }
  });
}

TEST_CASE("nested runs under each boundary") {
  Dice dice(6);
  Patterns patterns;
  for (size_t length = 1; length < 40; ++length) patterns.emplace_back(length, 'a');
  const std::string run(30, 'a');
  const std::string text =
      joined({std::string(kUtf8Bom), run, "\r\n", run, run, "\t", run, "\na\ta", run, " aaa"});
  for (const MatchRules& rules : {rules_with(Boundary::kWord), rules_with(Boundary::kLine), kSecondField}) {
    const auto expected = oracle::naive_hits(patterns, text, rules);
    CHECK(!expected.empty());
    for (const MatcherOptions& setup : every_setup(rules)) {
      check_randomly_split(dice, setup, patterns, text, expected);
    }
  }
}

TEST_CASE("the start of a word far longer than the window is still checked") {
  Dice dice(5);
  for (const std::string unit : {"a", "a ", "é-", "ab", " "}) {
    const std::string run = joined(std::vector<std::string>(400, unit));
    const std::string text = joined({"x", run, " ", run, unit, unit, ". é", run, "!\n", run, "!"});
    const Patterns patterns = {run, run + "!", run.substr(unit.size()) + "! more"};
    const auto expected = oracle::naive_hits(patterns, text, rules_with(Boundary::kWord));
    CHECK(!expected.empty());
    for (const MatcherOptions& setup : every_setup(rules_with(Boundary::kWord))) {
      check_randomly_split(dice, setup, patterns, text, expected);
    }
  }
}

}  // namespace
}  // namespace dmgrep::testing
