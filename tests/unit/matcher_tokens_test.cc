#include "io/output.h"
#include "match/contest.h"
#include "match/tokens/token_matcher.h"
#include "unit/matcher_cases.h"

namespace dmgrep::testing {
namespace {

// A budget without room for a rival leaves all the text to the table.
constexpr uint64_t kNoRoomForRival = 3 * kMiB;

bool has_table(const Matcher& matcher) { return dynamic_cast<const TokenMatcher*>(&matcher) != nullptr; }

MatcherOptions options_with(const MatchRules& rules) {
  MatcherOptions options;
  options.rules = rules;
  options.seed = 1;
  return options;
}

MatchRules pick_token_rules(Dice& dice, Boundary boundary) {
  MatchRules rules{
      .ignore_case = dice.between(0, 2) == 0,
      .utf8 = dice.between(0, 3) != 0,
      .boundary = boundary,
      .records = {.line_end = dice.pick<char>({'\n', '\n', '\n', '\0'}), .tidy = dice.between(0, 3) != 0}};
  if (rules.boundary == Boundary::kLine) rules.records.field = dice.pick<uint32_t>({0, 0, 1, 2});
  return rules;
}

struct TokenCase {
  Patterns patterns;
  std::string text;
};

// Words of few letters, so that many are alike, and some about as long as a table's keys may be.
TokenCase pick_token_case(Dice& dice, const MatchRules& rules, size_t text_bytes) {
  const auto letters = dice.pick<Patterns>({{"a", "b"},
                                            {"a", "A", "7", "_", "z"},
                                            {"k", "\u212A", "é", "É", "Ⱥ", "ⱥ", "𐐀", "語"},
                                            {"я", "a", "\xD1"}});
  const std::string line_end(1, rules.records.line_end);
  const Patterns gaps = {" ",  "\t", "\t",   line_end,       line_end, "\r" + line_end,
                         "\r", "—",  "\xC3", "\xE0\x82\xAA", "`"};
  const size_t shortest = dice.pick<size_t>({1, 1, 2, 6, 15, 17});
  const size_t long_one_in = dice.pick<size_t>({10, 1000});
  Patterns words(dice.pick<size_t>({2, 30, 400}));
  for (std::string& word : words) {
    const size_t size =
        dice.between(0, long_one_in) == 0 ? dice.between(250, 258) : shortest + dice.between(0, 4);
    while (word.size() < size) word += dice.pick(letters);
  }
  TokenCase made{{words[0]}, dice.pick<std::string>({"", std::string(kUtf8Bom)})};
  made.text += words[0];
  const size_t line_one_in = dice.pick<size_t>({1, 1, 300});
  while (made.text.size() < text_bytes) {
    made.text += dice.between(1, line_one_in) == 1 ? gaps[dice.between(0, gaps.size() - 1)] : " ";
    made.text +=
        dice.between(0, 9) == 0 ? letters[dice.between(0, 1)] : words[dice.between(0, words.size() - 1)];
    if (dice.between(0, 9) == 0) made.text += words[dice.between(0, 1)];
  }
  const bool is_mixed = dice.between(0, 2) == 0;
  for (size_t count = dice.between(0, words.size() / 2); count != 0; --count) {
    const std::string& word = words[dice.between(0, words.size() - 1)];
    made.patterns.push_back(word);
    if (is_mixed && dice.between(0, 2) == 0)
      made.patterns.push_back(dice.pick<std::string>(
          {word + "\r", word + " " + words[0], "—" + word, std::string(kUtf8Bom) + words[0]}));
  }
  return made;
}

std::set<size_t> lines_of(const std::vector<Hit>& hits, std::string_view text, char line_end) {
  std::set<size_t> ends;
  for (const Hit& hit : hits) ends.insert(text.find(line_end, hit.end));
  return ends;
}

// Returns whether a table took part.
bool check_token_case(Dice& dice, int round, uint64_t memory, size_t text_bytes) {
  const MatcherOptions options =
      options_with(pick_token_rules(dice, round % 2 == 0 ? Boundary::kWord : Boundary::kLine));
  const TokenCase made = pick_token_case(dice, options.rules, text_bytes);
  const Patterns& patterns = made.patterns;
  const std::string& text = made.text;
  const std::vector<Hit> expected = oracle::naive_hits(patterns, text, options.rules);
  Budget budget(memory);
  auto built = build_matcher(oracle::ListedKeys(patterns), options, budget);
  const bool uses_table = has_table(*built);
  CHECK(built->pattern_count() == std::set(patterns.begin(), patterns.end()).size());
  const oracle::Searched matcher(std::move(built), options.rules.records);
  const size_t largest = dice.pick<size_t>({text_bytes > 20'000 ? size_t{9000} : 3, 200, 60'000});
  const auto find = [&](Wanted wanted) {
    Budget ample;
    return oracle::feed(*matcher->make_scanner(ample, wanted), matcher->lookbehind(), text,
                        [&] { return dice.between(1, largest); });
  };
  REQUIRE_MESSAGE(find(Wanted::kEveryHit) == expected, describe(options, patterns, text));
  const std::vector<Hit> some = find(Wanted::kOnePerLine);
  const char line_end = options.rules.records.line_end;
  REQUIRE(std::ranges::includes(expected, some, HitOrder()));
  REQUIRE(lines_of(some, text, line_end) == lines_of(expected, text, line_end));
  return uses_table;
}

TEST_CASE("tokens: a table finds the words, lines and fields that the oracle does") {
  Dice dice(11);
  at_every_simd_level([&] {
    int with_table = 0;
    for (int round = 0; round < 60; ++round) {
      CAPTURE(round);
      with_table +=
          check_token_case(dice, round, kNoRoomForRival, dice.pick<size_t>({9, 2000, 2000, 18'000})) ? 1 : 0;
    }
    CHECK(with_table > 40);
  });
}

TEST_CASE("tokens: nothing is lost where the ways to search take turns") {
  Dice dice(12);
  for (int round = 0; round < 9; ++round) {
    CAPTURE(round);
    check_token_case(dice, round, round < 6 ? Budget::kUnlimited : kNoRoomForRival, 6 * Contest::kLapBytes);
  }
}

TEST_CASE("tokens: a word or line is reported as soon as the byte after it has come") {
  for (const Boundary boundary : {Boundary::kWord, Boundary::kLine}) {
    Budget budget(kNoRoomForRival);
    const MatcherOptions options = options_with({.utf8 = true, .boundary = boundary});
    const auto matcher = build_matcher(oracle::ListedKeys({"pin"}), options, budget);
    Window window(matcher->lookbehind(), budget);
    std::vector<Hit> found;
    matcher->make_scanner(budget)->scan(
        window.commit(std::string_view("pin\npin").copy(window.space().data(), 7)),
        [&](std::span<const Hit> hits) {
          found.insert(found.end(), hits.begin(), hits.end());
          return true;
        });
    CHECK(found == std::vector<Hit>{{0, 3, PatternId{0}}});
  }
}

TEST_CASE("tokens: a table gives way to a forced engine, and to a budget that cannot hold it") {
  Patterns patterns(500, std::string(200, 'a'));
  for (size_t index = 0; index < patterns.size(); ++index) patterns[index] += std::to_string(index);
  const auto build = [&](Engine engine, uint64_t memory) {
    Budget budget(memory);
    MatcherOptions options = options_with({.boundary = Boundary::kLine});
    options.engine = engine;
    options.prefer_aho_corasick = true;
    const auto matcher = build_matcher(oracle::ListedKeys(patterns), options, budget);
    CHECK(oracle::scan_in_blocks(*matcher, patterns[7], 50) == std::vector<Hit>{{0, 201, PatternId{7}}});
    return std::pair(has_table(*matcher), matcher->engine());
  };
  CHECK(build(Engine::kAuto, 200 * kKiB) == std::pair(true, EngineUsed::kAhoCorasick));
  CHECK(build(Engine::kAuto, 100 * kKiB) == std::pair(false, EngineUsed::kFingerprint));
  CHECK(build(Engine::kFingerprint, 64 * kMiB) == std::pair(false, EngineUsed::kFingerprint));
  CHECK(build(Engine::kAhoCorasick, 64 * kMiB) == std::pair(false, EngineUsed::kAhoCorasick));
}

TEST_CASE("tokens: a saved table finds the same, serves only its own rule, and is safe when damaged") {
  Dice dice(13);
  const Patterns patterns = {"pin", "Pin", "needle", "pin", "x"};
  const std::string text = "pin\nneedles PIN\nx\n";
  for (const Boundary boundary : {Boundary::kWord, Boundary::kLine}) {
    MatcherOptions options = options_with({.ignore_case = true, .boundary = boundary});
    Budget budget(kNoRoomForRival);
    StringOutput output;
    build_matcher(oracle::ListedKeys(patterns), options, budget)->save(output);
    const auto load = [&](std::string_view bytes) {
      SpillFile tables(kMiB);
      tables.append(bytes);
      return load_matcher(tables, options, patterns.size(), budget);
    };
    CHECK(oracle::scan_in_blocks(*load(output.text()), text, 5) ==
          oracle::naive_hits(patterns, text, options.rules));
    for (int round = 0; round < 1000; ++round) {
      std::string damaged = output.text();
      damaged[dice.between(0, damaged.size() - 1)] ^= static_cast<char>(1 << dice.between(0, 7));
      const auto matcher = load(damaged);
      if (matcher == nullptr) continue;
      CHECK(std::ranges::all_of(oracle::scan_in_blocks(*matcher, text, 5), [&](const Hit& hit) {
        return hit.start < hit.end && hit.end <= text.size() && index_of(hit.pattern) < patterns.size();
      }));
    }
    for (const Boundary other :
         {Boundary::kNone, boundary == Boundary::kWord ? Boundary::kLine : Boundary::kWord}) {
      options.rules.boundary = other;
      CHECK_FALSE(static_cast<bool>(load(output.text())));
    }
  }
}

TEST_CASE("tokens: a contest gives the faster way nearly all the laps, and follows a change") {
  Contest contest(3);
  for (const size_t faster : {1, 0, 2, 1}) {
    int laps_of_slower = 0;
    for (int lap = 0; lap < 2000; ++lap) {
      const size_t way = contest.runner();
      laps_of_slower += way != faster ? 1 : 0;
      contest.record(way, Contest::kLapBytes, way == faster ? 1 : 30);
    }
    CHECK(laps_of_slower < 600);
    CHECK(contest.leader() == faster);
  }
}

}  // namespace
}  // namespace dmgrep::testing
