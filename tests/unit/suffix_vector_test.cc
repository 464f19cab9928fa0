#include "overlap/index/suffix_vector.h"

#include <doctest/doctest.h>

#include <array>
#include <set>

#include "base/simd.h"
#include "overlap/index/winnower.h"
#include "unit/overlap_oracle.h"
#include "unit/repetitive_text.h"

namespace dmgrep {
namespace {

std::string binary_string(unsigned number) {
  std::string digits;
  for (; number > 1; number /= 2) digits += number % 2 == 0 ? 'a' : 'b';
  return digits;
}

std::vector<size_t> picked_grams(const Winnower& winnower, std::string_view text) {
  std::set<size_t> picked;
  winnower.pick(text, [&](size_t offset, std::span<const Winnower::Pick> picks) {
    for (const Winnower::Pick pick : picks) picked.insert(offset + pick.gram);
  });
  return {picked.begin(), picked.end()};
}

TEST_CASE("the suffix vector agrees with the definitions on all short strings of two letters") {
  for (unsigned one = 1; one < 256; ++one) {
    for (unsigned two = 1; two < 64; ++two) {
      const std::string text = binary_string(one);
      const std::string other = binary_string(two);
      for (const uint32_t min_length : {1, 2, 3}) {
        const uint32_t root_depth = (min_length + 1) / 2;
        INFO(text, " ", other, " ", min_length);
        REQUIRE(overlap_oracle::disagreement({text, {{0, text.size()}}, other, min_length, root_depth}) ==
                "");
      }
    }
  }
}

TEST_CASE("the suffix vector agrees with the definitions on repetitive text, in segments and in blocks") {
  RepetitiveText make;
  for (unsigned round = 0; round < 1500; ++round) {
    const unsigned letters = std::array{1U, 2U, 2U, 4U, 256U}[round % 5];
    const bool large = round % 13 == 0 && letters > 1;  // several blocks of marks, and depths that escape
    const std::string text = make.text(make.up_to(large ? 5000 : 150), letters);
    const std::string other = make.text(make.up_to(large ? 900 : 150), letters, text);
    const auto min_length = static_cast<uint32_t>(1 + make.up_to(make.up_to(large ? 90 : 20)));
    const auto root_depth = static_cast<uint32_t>(1 + make.up_to(min_length - 1));
    INFO("round ", round);
    REQUIRE(overlap_oracle::disagreement({text, make.segments(text.size()), other, min_length, root_depth,
                                          1 + make.up_to(200)}) == "");
  }
}

TEST_CASE("a sampled root gives the same chunks, occurrences and shares") {
  RepetitiveText make;
  for (unsigned round = 0; round < 600; ++round) {
    const unsigned letters = std::array{2U, 2U, 4U, 256U}[round % 4];
    const std::string text = make.text(make.up_to(round % 29 == 0 ? 6000 : 500), letters);
    const std::string other = make.text(make.up_to(600), letters, text);
    const auto depth = static_cast<uint32_t>(11 + 2 * make.up_to(make.up_to(62)));
    const auto min_length = static_cast<uint32_t>(depth + make.up_to(1) * make.up_to(20));
    INFO("round ", round);
    REQUIRE(overlap_oracle::disagreement({text, make.segments(text.size()), other, min_length, depth,
                                          1 + make.up_to(400), true}) == "");
  }
}

TEST_CASE("at root depth 1, a box stands wherever a branching string first ends") {
  Budget budget;
  const std::string_view text = "abcabdabcx";  // "ab" and "b" branch at 1, and "abc" and its suffixes at 2
  const Range whole{0, text.size()};
  const SuffixVector index(text, {&whole, 1}, 1, budget);
  CHECK(index.box_count() == 2);
  CHECK(index.link(8).end == 2);
  CHECK(index.link(8).depth == 3);
  CHECK(index.link(9).depth == 0);
  CHECK(index.bytes() == budget.used());
}

TEST_CASE("the example in suffix_vector.h holds") {
  Budget budget;
  const SuffixVector index("abcabdabcx", std::array{Range{0, 10}}, 1, budget);
  const auto written = [](Locus locus) {
    return locus.depth == 0 ? "-" : std::to_string(locus.end) + '/' + std::to_string(locus.depth);
  };
  std::string links;
  for (uint32_t position = 0; position < 10; ++position) links += written(index.link(position)) + ' ';
  CHECK(links == "- - - 0/1 1/2 - 0/1 1/2 2/3 - ");
  CHECK(written(index.step({1, 1}, 'd')) == "5/2");
  CHECK(written(index.step({2, 3}, 'x')) == "9/4");
  CHECK(written(index.step({7, 4}, 'd')) == "5/3");
  CHECK(overlap_oracle::streamed_chunks({index.text(), {}, "bdabd"}, index) ==
        std::vector<Chunk>{{0, 4, 4}, {2, 3, 3}});
}

TEST_CASE("the example in coverage.h holds") {
  Budget budget;
  const SuffixVector index("abcXabcYabc", std::array{Range{0, 11}}, 3, budget);
  const RepeatLinks repeats(index, 3, budget);
  Coverage coverage(repeats, budget);
  coverage.mark({5, 7});
  CHECK(coverage.measure() == 10);
}

TEST_CASE(
    "winnowing picks a gram from every stretch, whatever surrounds it and with any vector instructions") {
  RepetitiveText make;
  const SimdLevel usual = simd_level();
  for (const uint64_t min_length : {1, 8, 10, 11, 12, 25, 60, 61, 135, 400}) {
    const Winnower winnower(min_length);
    const std::string text = make.text(4500, min_length % 2 == 0 ? 4 : 256);
    const std::vector<size_t> picked = picked_grams(winnower, text);
    for (size_t begin = 0; begin + min_length <= text.size(); ++begin) {
      const std::vector<size_t> alone =
          picked_grams(winnower, std::string_view(text).substr(begin, min_length));
      REQUIRE(!alone.empty());
      REQUIRE(alone.front() + winnower.gram_length() <= min_length);
      REQUIRE(std::ranges::binary_search(picked, begin + alone.front()));
    }
    for (const SimdLevel level : supported_simd_levels()) {
      set_simd_level(level);
      CHECK(picked_grams(winnower, text) == picked);
    }
    set_simd_level(usual);
  }
}

}  // namespace
}  // namespace dmgrep
