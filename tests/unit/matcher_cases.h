#pragma once

// What the matchers' tests share: every way to set a matcher up, and seeded texts.

#include <doctest/doctest.h>

#include <random>
#include <string>
#include <vector>

#include "base/simd.h"
#include "unit/matcher_oracle.h"

namespace dmgrep::testing {

using Patterns = std::vector<std::string>;

// Aho-Corasick that is mostly the automaton, mostly walks, or both by turns, and fingerprints with windows so
// small that tiny patterns are long ones.
inline std::vector<MatcherOptions> every_setup(const MatchRules& rules = {}) {
  std::vector<MatcherOptions> setups;
  for (const auto& [dense_states, spare_steps] : {std::pair{1, 0}, {5, 20}, {1 << 20, 1 << 20}}) {
    setups.emplace_back().engine = Engine::kAhoCorasick;
    setups.back().dense_states = dense_states;
    setups.back().spare_steps = spare_steps;
  }
  for (const size_t window : {0, 1, 2, 3, 4, 7, 20, 300}) {
    setups.emplace_back().engine = Engine::kFingerprint;
    setups.back().fingerprint_window = window;
    setups.back().seed = window;
  }
  for (MatcherOptions& setup : setups) setup.rules = rules;
  return setups;
}

template <class Test>
void at_every_simd_level(Test test) {
  const SimdLevel usual = simd_level();
  for (const SimdLevel level : supported_simd_levels()) {
    set_simd_level(level);
    CAPTURE(simd_name(level));
    test();
  }
  set_simd_level(usual);
}

inline std::string describe(const MatcherOptions& setup, const Patterns& patterns, std::string_view text) {
  std::string said = setup.engine == Engine::kFingerprint
                         ? "window " + std::to_string(setup.fingerprint_window)
                         : "dense states " + std::to_string(setup.dense_states.value_or(0));
  for (size_t index = 0; index < patterns.size() && index < 8; ++index) {
    said += " '" + patterns[index].substr(0, 60) + "'";
  }
  return said + " in '" + std::string(text.substr(0, 200)) + "'";
}

class Dice {
 public:
  explicit Dice(uint64_t seed) : generator_(seed) {}

  size_t between(size_t least, size_t most) { return least + generator_() % (most - least + 1); }
  template <class T>
  T pick(const std::vector<T>& choices) {
    return choices[between(0, choices.size() - 1)];
  }

  // Short runs, long runs and copies of what came before, made of whole `letters`.
  std::vector<std::string> repetitive(const std::vector<std::string>& letters, size_t size) {
    std::vector<std::string> text;
    while (text.size() < size) {
      size_t distance = between(1, 9);
      for (size_t count = 0; count < distance; ++count) text.push_back(pick(letters));
      size_t copied = distance * pick<size_t>({0, 0, 1, 4, 40, size / 40});
      if (between(0, 9) == 0) copied = distance = between(1, std::min<size_t>(text.size(), 700));
      for (; copied != 0; --copied) text.push_back(text[text.size() - distance]);
    }
    text.resize(size);
    return text;
  }

 private:
  std::mt19937_64 generator_;
};

inline std::string joined(const std::vector<std::string>& letters, size_t from = 0, size_t count = SIZE_MAX) {
  std::string text;
  for (; from < letters.size() && count != 0; ++from, --count) text += letters[from];
  return text;
}

inline std::vector<std::string> letters_of(std::string_view alphabet) {
  std::vector<std::string> letters;
  for (const char letter : alphabet) letters.emplace_back(1, letter);
  return letters;
}

// Stretches of the text, near misses of some, and the ends and starts of others.
inline Patterns patterns_from(Dice& dice, const std::vector<std::string>& text, size_t count, size_t shortest,
                              size_t longest) {
  Patterns patterns;
  for (size_t made = 0; made < count; ++made) {
    const size_t from = dice.between(0, text.size() - 1);
    const size_t length = dice.between(shortest, longest);
    patterns.push_back(joined(text, from, length));
    if (count == 1 || made >= 4) continue;
    patterns.push_back(joined(text, from, length - 1) + dice.pick(text));
    patterns.push_back(joined(text, from + length / 2, length - length / 2));
    patterns.push_back(joined(text, from, length - length / 3));
  }
  return patterns;
}

// Checks one matcher against the oracle, with blocks and key pieces of random sizes.
inline void check_randomly_split(Dice& dice, const MatcherOptions& setup, const Patterns& patterns,
                                 std::string_view text, const std::vector<Hit>& expected) {
  Budget budget;
  const auto matcher =
      oracle::build_searched(oracle::ListedKeys(patterns, dice.pick<size_t>({3, 100, 9999})), setup, budget);
  const size_t largest = dice.pick<size_t>({3, 200, 60'000, 60'000});
  const auto found = oracle::feed(*matcher->make_scanner(budget), matcher->lookbehind(), text,
                                  [&] { return dice.between(1, largest); });
  REQUIRE_MESSAGE(found == expected, describe(setup, patterns, text));
}

}  // namespace dmgrep::testing
