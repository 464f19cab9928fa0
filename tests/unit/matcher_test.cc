#include <numeric>

#include "match/fingerprint/progression.h"
#include "unit/matcher_cases.h"

namespace dmgrep::testing {
namespace {

std::string repeated(std::string_view unit, size_t times) {
  std::string text;
  while (times-- != 0) text += unit;
  return text;
}

std::vector<std::string> all_strings(std::string_view alphabet, size_t longest) {
  std::vector<std::string> strings = {""};
  for (size_t index = 0; strings[index].size() < longest; ++index) {
    for (const char letter : alphabet) strings.push_back(strings[index] + letter);
  }
  strings.erase(strings.begin());
  return strings;
}

struct Case {
  const char* name;
  Patterns patterns;
  std::string text;
};

std::vector<Case> traps() {
  const std::string long_period = repeated("a", 9) + "b";
  return {
      {"nested", {"he", "she", "his", "hers"}, "ushers"},
      {"a word and its parts", {"cat", "catalog", "log"}, "catalog"},
      {"a long period whose prefix has a short one",
       {repeated(long_period, 3), repeated(long_period, 2) + "aaaa"},
       "aaaa" + repeated(long_period, 6) + "aaaaaaaaaaaa"},
      {"lengths on either side of each window",
       {"a", "ab", "abc", "abcd", "abcde", "abcdef", "abcdefg", "abcdefgh", "abcdefghijklmnopqrs",
        "abcdefghijklmnopqrst", "abcdefghijklmnopqrstu"},
       "abcdefghijklmnopqrstuabcdefghijklmnopqrs"},
      {"one prefix, several lengths",
       {"abaababaab", "abaababaabaab", "abaababaabaababaababa", "abaababaabb"},
       "abaababaabaababaababaabaababaabaababaabb"},
      {"a pattern and a head that are suffixes of others",
       {"xyzabcdefghij", "abcd", "cd", "abcdefghij", "zabc", "ghij"},
       "xyzabcdefghijxyzabcdefghi"},
      {"equal fingerprints at different lengths",
       {std::string(17, '\0') + "x", std::string(25, '\0') + "x", std::string(3, '\0') + "x", "x"},
       std::string(20, '\0') + "x" + std::string(30, '\0') + "xx"},
      {"runs that break at different places",
       {repeated("ab", 9), repeated("ba", 8) + "b", repeated("ab", 6) + "c", repeated("ab", 7) + "cabab",
        "c"},
       repeated("ab", 12) + "cababc" + repeated("ba", 7) + "bcabab" + repeated("ab", 5) + "c"},
      {"duplicates and an empty pattern", {"ab", "", "ab", "b", "abababab", "abababab"}, "ababababab"},
      {"one periodic pattern", {repeated("a", 12)}, repeated("a", 30) + "b" + repeated("a", 12)},
      {"no patterns", {}, "text"},
  };
}

TEST_CASE("the traps, at every block size") {
  at_every_simd_level([] {
    for (const Case& trap : traps()) {
      CAPTURE(trap.name);
      const auto expected = oracle::naive_hits(trap.patterns, trap.text);
      CHECK(expected.empty() == trap.patterns.empty());
      for (const MatcherOptions& setup : every_setup()) {
        Budget budget;
        const auto matcher = build_matcher(oracle::ListedKeys(trap.patterns), setup, budget);
        const auto scanner = matcher->make_scanner(budget);
        for (size_t size = 1; size <= trap.text.size(); ++size) {
          const auto even = [size] { return size; };
          const auto first_only = [next = size]() mutable { return std::exchange(next, SIZE_MAX); };
          REQUIRE_MESSAGE(oracle::feed(*scanner, matcher->lookbehind(), trap.text, even) == expected,
                          describe(setup, trap.patterns, trap.text));
          REQUIRE(oracle::feed(*scanner, matcher->lookbehind(), trap.text, first_only) == expected);
        }
      }
    }
  });
}

TEST_CASE("every pattern and pair of patterns over two letters, in a text that has every short string") {
  const auto strings = all_strings("ab", 4);
  const std::string text = joined(all_strings("ab", 6));
  std::vector<Patterns> lists;
  for (const std::string& only : all_strings("ab", 7)) lists.push_back({only});
  for (const std::string& first : strings) {
    for (const std::string& second : strings) lists.push_back({first, second});
  }
  lists.push_back(all_strings("ab", 8));
  const auto setups = every_setup();
  size_t turn = 0;
  at_every_simd_level([&] {
    for (const Patterns& patterns : lists) {
      const auto expected = oracle::naive_hits(patterns, text);
      // Each level takes every list through the automaton, and through a third of the other setups.
      for (size_t index = ++turn % 3; index < setups.size(); index += 3) {
        Budget budget;
        const auto matcher = build_matcher(oracle::ListedKeys(patterns), setups[index], budget);
        REQUIRE_MESSAGE(oracle::scan_in_blocks(*matcher, text, 500) == expected,
                        describe(setups[index], patterns, text));
      }
    }
    ++turn;
  });
}

TEST_CASE("every short text over three letters") {
  const Patterns patterns = all_strings("abc", 4);
  for (const MatcherOptions& setup : every_setup()) {
    Budget budget;
    const auto matcher = build_matcher(oracle::ListedKeys(patterns), setup, budget);
    const auto scanner = matcher->make_scanner(budget);
    for (const std::string& text : all_strings("abc", 5)) {
      const auto found = oracle::feed(*scanner, matcher->lookbehind(), text, [] { return 2; });
      REQUIRE_MESSAGE(found == oracle::naive_hits(patterns, text), describe(setup, {}, text));
    }
  }
}

TEST_CASE("seeded repetitive texts") {
  std::string every_byte(256, '\0');
  std::iota(every_byte.begin(), every_byte.end(), '\0');
  const auto setups = every_setup();
  Dice dice(1);
  at_every_simd_level([&] {
    for (int round = 0; round < 120; ++round) {
      const auto alphabet = dice.pick<std::string>({"ab", "ACGT", "etaoinshrdlu ", every_byte});
      const auto letters = dice.repetitive(letters_of(alphabet), dice.pick<size_t>({40, 900, 900, 30'000}));
      const auto [shortest, longest] =
          dice.pick<std::pair<size_t, size_t>>({{1, 8}, {6, 40}, {31, 31}, {3, 70}, {60, 900}});
      const Patterns patterns =
          patterns_from(dice, letters, dice.pick<size_t>({1, 2, 10, 60}), shortest, longest);
      const std::string text = joined(letters);
      const auto expected = oracle::naive_hits(patterns, text);
      check_randomly_split(dice, setups[dice.between(0, 2)], patterns, text, expected);
      check_randomly_split(dice, setups[3], patterns, text, expected);
      check_randomly_split(dice, setups[dice.between(4, setups.size() - 1)], patterns, text, expected);
    }
  });
}

TEST_CASE("floods of near misses and of hits") {
  Dice dice(2);
  for (const std::string unit : {"A", "AC", "ACGTTGCA"}) {
    const std::string text =
        repeated(unit, 50'000 / unit.size()) + "X" + repeated(unit, 30'000 / unit.size());
    for (const Patterns& patterns : std::vector<Patterns>{
             {repeated(unit, 700)},
             {repeated(unit, 300) + "X" + repeated(unit, 300)},
             {"G" + repeated(unit, 40), repeated(unit, 50) + "X",
              repeated(unit, 9000 / unit.size()) + "X" + unit},
             {repeated(unit, 20), repeated(unit, 400), "X" + repeated(unit, 20'000 / unit.size())}}) {
      const auto expected = oracle::naive_hits(patterns, text);
      for (const MatcherOptions& setup : every_setup())
        check_randomly_split(dice, setup, patterns, text, expected);
    }
  }
}

// The filter sees 64 bytes of a longer key, and now and then takes them for a whole one.
TEST_CASE("a length that the filter suggests and no key has hides no hit") {
  std::mt19937_64 random(1);
  const auto noise = [&](size_t size) {
    std::string text(size, ' ');
    for (char& letter : text) letter = static_cast<char>('a' + random() % 26);
    return text;
  };
  const Patterns patterns = {"#A", "#B", "#C", "#D", "012345678#A", noise(70) + "012345678#A"};
  std::string text;
  for (int copy = 0; copy < 60'000; ++copy) text += noise(3) + "012345678#A";

  MatcherOptions options;
  options.engine = Engine::kFingerprint;
  Budget budget;
  const auto matcher = build_matcher(oracle::ListedKeys(patterns), options, budget);
  CHECK(oracle::scan_in_blocks(*matcher, text, 4096).size() == 120'000);
}

TEST_CASE("offsets past 4 GiB") {
  const Patterns patterns = {"pin", repeated("na", 200), "spinning" + repeated("na", 190)};
  const std::string text = repeated("x", 100) + "spinning" + repeated("na", 300);
  for (const MatcherOptions& setup : every_setup()) {
    Budget budget;
    const auto matcher = build_matcher(oracle::ListedKeys(patterns), setup, budget);
    CHECK(oracle::feed(
              *matcher->make_scanner(budget), matcher->lookbehind(), text, [] { return 90; },
              4 * kGiB - 150) == oracle::naive_hits(patterns, text));
  }
}

TEST_CASE("a scan for one hit per line keeps a true hit on every line that has any") {
  Dice dice(3);
  for (int round = 0; round < 400; ++round) {
    const auto letters = dice.repetitive(letters_of("aabbc\n"), dice.pick<size_t>({300, 20'000}));
    const std::string text = joined(letters);
    Patterns patterns = patterns_from(dice, letters, dice.pick<size_t>({1, 3}), dice.between(1, 7),
                                      dice.pick<size_t>({7, 30}));
    for (std::string& pattern : patterns) {
      std::erase(pattern, '\n');
      if (dice.between(0, 3) == 0) pattern += '\n';  // as a list can hold a NUL under -z
    }
    const auto lines_of = [&](const std::vector<Hit>& hits) {
      std::set<size_t> line_ends;
      for (const Hit& hit : hits) line_ends.insert(text.find('\n', hit.end - 1));
      return line_ends;
    };
    const MatcherOptions setup = dice.pick(every_setup());
    Budget budget;
    const auto matcher = build_matcher(oracle::ListedKeys(patterns), setup, budget);
    const auto found = oracle::scan_in_blocks(*matcher, text, dice.between(1, 20'000), Wanted::kOnePerLine);
    REQUIRE_MESSAGE(lines_of(found) == lines_of(oracle::naive_hits(patterns, text)),
                    describe(setup, patterns, text));
    CHECK(std::ranges::all_of(found, [&](const Hit& hit) {
      return text.substr(hit.start, hit.end - hit.start) == patterns[index_of(hit.pattern)];
    }));
  }
}

TEST_CASE("a queue declines a candidate that only a collision could have brought") {
  const Fingerprinter fingerprinter(choose_bases(1));
  Progression queue({10, {1, 2}});
  CHECK(queue.push({13, {3, 4}}, fingerprinter));
  CHECK_FALSE(queue.push({16, {5, 6}}, fingerprinter));
  CHECK_FALSE(queue.push({17, {5, 6}}, fingerprinter));
  CHECK(queue.pop());
  CHECK((queue.oldest().before == Fingerprint{3, 4}));
  CHECK_FALSE(queue.pop());
}

}  // namespace
}  // namespace dmgrep::testing
