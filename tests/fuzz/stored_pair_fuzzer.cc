// FILE in parts, its repeats and its chains are those that a list of all the matches gives.
#include "fuzz/fuzz.h"
#include "unit/stored_pair_oracle.h"

void dmgrep::fuzzing::fuzz(Choices& choices) {
  stored_pair_oracle::Case given;
  given.rules.min_length = choices.ConsumeIntegralInRange<uint64_t>(2, 40);
  given.rules.strands = choices.PickValueInArray({Strands::kForward, Strands::kReverse, Strands::kBoth});
  if (choices.ConsumeBool()) given.rules.max_gap = choices.ConsumeIntegralInRange<uint64_t>(0, 40);
  given.is_self = choices.ConsumeBool();
  given.all = choices.ConsumeBool();
  given.largest_part = choices.ConsumeIntegralInRange<uint64_t>(8, 263);
  const std::string both = stored_pair_oracle::as_bases(pick_repetitive_text(choices, 500));
  const size_t size = choices.ConsumeIntegralInRange<size_t>(0, both.size());
  given.file.text = both.substr(0, size);
  given.others.text = both.substr(size);
  for (stored_pair_oracle::Side* side : {&given.file, &given.others}) {
    for (size_t begin = 0; begin < side->text.size();) {
      const size_t end =
          side->text.size() - choices.ConsumeIntegralInRange<size_t>(0, side->text.size() - begin - 1);
      side->segments.push_back({begin, end});
      begin = end + choices.ConsumeIntegralInRange<size_t>(0, 3);
    }
  }
  const auto want = stored_pair_oracle::expected(given);
  if (!want) return;
  const auto got = stored_pair_oracle::actual(given);
  require(got.rows == want->rows, "the rows are the oracle's");
  require(got.covered == want->covered, "the shares are the oracle's");
}
