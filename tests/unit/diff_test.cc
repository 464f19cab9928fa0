#include <doctest/doctest.h>

#include <array>
#include <random>

#include "unit/diff_oracle.h"

namespace dmgrep {
namespace {

class Drafter {
 public:
  explicit Drafter(unsigned seed) : random_(seed) {}

  size_t below(size_t limit) { return random_() % limit; }

  std::string text(size_t words) {
    constexpr auto kGaps = std::to_array<std::string_view>(
        {". ", ".\n", ".\n\n", "\n", "\n  ", "\r\n", ", ", "\n# ", "\n1. ", "...", ",5", "", "\t", "'"});
    constexpr auto kOddWords = std::to_array<std::string_view>(
        {"É", "e\u0301", "\xff", "雨", "。", "\u00a0", "\u00ad", "ﬁ", "½", "\u212a", "\uFEFF"});
    std::string made;
    for (; words > 0; --words) {
      made += is_ascii_ || below(8) != 0
                  ? std::string(1 + below(2) * 3, 'a') + std::to_string(below(vocabulary_))
                  : std::string(kOddWords[below(kOddWords.size())]);
      made += below(4) == 0 ? kGaps[below(kGaps.size())] : " ";
    }
    return made;
  }

  std::string edited(std::string draft) {
    const size_t begin = below(draft.size() + 1);
    std::string part = draft.substr(begin, size_t{1} << below(9));
    const size_t kind = below(7);
    if (kind != 0) draft.erase(begin, part.size());
    if (kind == 1) part.insert(below(part.size() + 1), text(below(3)));
    if (kind == 2) part = text(below(9));
    if (kind == 3) std::ranges::replace(part, ' ', '\n');
    if (kind == 4) std::ranges::replace(part, 'a', 'A');
    if (kind == 5) std::erase(part, "\r\n ."[below(4)]);
    return kind == 6 ? draft : draft.insert(kind <= 1 ? below(draft.size() + 1) : begin, part);
  }

 private:
  std::mt19937 random_;
  bool is_ascii_ = below(2) == 0;
  size_t vocabulary_ = below(3) == 0 ? 2 : 200;
};

TEST_CASE("a diff has a change just when the versions differ, covers both, and is shown truly") {
  for (unsigned seed = 0; seed < 1000; ++seed) {
    Drafter drafter(seed);
    const std::string file = drafter.text(drafter.below(2) == 0 ? drafter.below(12) : drafter.below(200));
    std::string other = file;
    for (size_t edits = size_t{1} << drafter.below(4); edits > 0; --edits) other = drafter.edited(other);
    const auto one_in = [&drafter](size_t count) { return drafter.below(count) == 0; };
    const DiffRules rules{.form = {.tidy = !one_in(4), .ignore_case = one_in(4), .words = one_in(5)},
                          .min_length = one_in(2) ? 60 : 1 + drafter.below(30),
                          .ignore_space = one_in(3)};
    CAPTURE(seed);
    CHECK(diff_oracle::disagreement({file, other, rules, one_in(3), 1 + drafter.below(300)}) == "");
  }
}

TEST_CASE("a word whose hash matches by chance does not shift the text after it") {
  Budget budget(kGiB);
  const IgnoredLines none({}, budget);
  const std::string rest = " and then, see https://example.org/ for... all the rest of this line\n";
  for (int number = 0; number < 2000; ++number) {
    const std::string word = std::to_string(number) + "word";
    const EditScript script =
        find_edit_script("a" + rest, word + rest, {{}, 60}, none, Precision::kExact, budget);
    CAPTURE(word);
    CHECK(std::ranges::count_if(script.edits, &Edit::is_change) == 2);
  }
}

TEST_CASE("a step whose last line, after an ignored one, is empty on one side keeps its place") {
  for (const std::string_view other : {"a\n", "a\n#y"}) {
    const DiffRules rules{.form = {.words = true}};
    CHECK(diff_oracle::disagreement({"a\n#x\n..", other, rules, true}) == "");
    CHECK(diff_oracle::disagreement({other, "a\n#x\n..", rules, true}) == "");
  }
}

}  // namespace
}  // namespace dmgrep
