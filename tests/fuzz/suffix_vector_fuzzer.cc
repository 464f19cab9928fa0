// The suffix vector's chunks, occurrences and shares are those of their definitions.
#include "fuzz/fuzz.h"
#include "unit/overlap_oracle.h"

void dmgrep::fuzzing::fuzz(Choices& choices) {
  overlap_oracle::Case given;
  given.min_length = choices.ConsumeIntegralInRange<uint32_t>(1, 70);
  given.root_depth = choices.ConsumeIntegralInRange<uint32_t>(1, given.min_length);
  given.is_sampled = given.root_depth >= 11 && given.root_depth % 2 != 0 && choices.ConsumeBool();
  given.block_size = choices.ConsumeIntegralInRange<size_t>(1, 256);
  const std::string both = pick_repetitive_text(choices, 600);
  const size_t size = choices.ConsumeIntegralInRange<size_t>(0, both.size());
  // Copies of the exact size, so that a read past either end is caught.
  const std::vector<char> text(both.data(), both.data() + size);
  const std::vector<char> other(both.data() + size, both.data() + both.size());
  given.text = {text.data(), text.size()};
  given.other = {other.data(), other.size()};
  for (size_t begin = 0; begin < size;) {
    const size_t end = size - choices.ConsumeIntegralInRange<size_t>(0, size - begin - 1);
    given.segments.push_back({begin, end});
    begin = end + choices.ConsumeIntegralInRange<size_t>(0, 3);
  }
  const std::string wrong = overlap_oracle::disagreement(given);
  require(wrong.empty(), "the suffix vector agrees with the oracle on " + wrong);
}
