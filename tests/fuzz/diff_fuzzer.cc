// Under any options, a diff finds a change just when there is one, rebuilds the new version, and shows it
// truly.
#include "fuzz/fuzz.h"
#include "unit/diff_oracle.h"

void dmgrep::fuzzing::fuzz(Choices& choices) {
  diff_oracle::Case given;
  given.rules.form = {.tidy = choices.ConsumeBool(),
                      .ignore_case = choices.ConsumeBool(),
                      .utf8 = choices.ConsumeBool(),
                      .words = choices.ConsumeBool()};
  given.rules.min_length = choices.ConsumeIntegralInRange<uint64_t>(1, 70);
  given.rules.ignore_space = choices.ConsumeBool();
  given.ignores_comments = choices.ConsumeBool();
  given.piece_size = choices.ConsumeIntegralInRange<size_t>(1, 256);

  const std::string before = pick_repetitive_text(choices, 600);
  std::string after = before;
  const auto place = [&] { return choices.ConsumeIntegralInRange<size_t>(0, after.size()); };
  for (int edits = choices.ConsumeIntegralInRange(1, 6); edits > 0; --edits) {
    const size_t begin = place();
    const std::string part = after.substr(begin, choices.ConsumeIntegral<uint8_t>());
    if (choices.ConsumeBool()) after.erase(begin, part.size());
    const std::string inserted = choices.ConsumeBool() ? part : choices.ConsumeRandomLengthString(16);
    after.insert(place(), inserted);
  }
  // Copies of the exact size, so that a read past either end is caught.
  const std::vector<char> file(before.begin(), before.end());
  const std::vector<char> other(after.begin(), after.end());
  given.file = {file.data(), file.size()};
  given.other = {other.data(), other.size()};
  const std::string wrong = diff_oracle::disagreement(given);
  require(wrong.empty(), "the diff is right about " + wrong);
}
