#include <doctest/doctest.h>

#include "unit/repetitive_text.h"
#include "unit/stored_pair_oracle.h"

namespace dmgrep {
namespace {

using stored_pair_oracle::Case;

// With a few bases changed, put in or taken out, and sometimes from the other strand.
std::string altered(RepetitiveText& make, std::string bases, size_t spacing) {
  for (size_t at = make.up_to(spacing); at < bases.size(); at += 3 + make.up_to(spacing))
    bases.replace(at, make.up_to(2), make.up_to(2), "ACGT"[make.up_to(3)]);
  if (make.up_to(2) == 0) reverse_complement(bases.data(), bases.size());
  return bases;
}

Case random_case(RepetitiveText& make, unsigned letters, size_t spacing) {
  Case given;
  const std::string first = stored_pair_oracle::as_bases(make.text(make.up_to(400), letters));
  given.file.text = first + altered(make, first.substr(make.up_to(first.size())), spacing);
  given.others.text =
      altered(make, given.file.text.substr(make.up_to(given.file.text.size()), make.up_to(500)), spacing);
  given.others.text += stored_pair_oracle::as_bases(make.text(make.up_to(60), letters));
  given.file.segments = make.segments(given.file.text.size());
  given.others.segments = make.segments(given.others.text.size());
  given.rules.min_length = 3 + make.up_to(make.up_to(40));
  given.rules.strands = std::array{Strands::kForward, Strands::kReverse, Strands::kBoth}[make.up_to(2)];
  given.is_self = make.up_to(2) == 0;
  given.all = make.up_to(1) == 0;
  given.largest_part = 1 + make.up_to(make.up_to(900));
  if (make.up_to(3) == 0) given.memory = make.up_to(300);
  given.threads = 1 + make.up_to(3) / 3 * make.up_to(2);
  return given;
}

// Returns how many rows there are.
size_t check_stored_pair(const Case& given) {
  const auto want = stored_pair_oracle::expected(given);
  if (!want) return 0;
  const auto got = stored_pair_oracle::actual(given);
  REQUIRE(got.rows == want->rows);
  REQUIRE(got.covered == want->covered);
  return got.rows.size();
}

TEST_CASE("FILE in parts, against others or itself, has the chunks and shares of all its matches") {
  RepetitiveText make;
  size_t rows = 0;
  for (unsigned round = 0; round < 600; ++round) {
    INFO("round ", round);
    rows += check_stored_pair(
        random_case(make, std::array{1U, 2U, 4U, 4U}[round % 4], round % 3 == 0 ? 60 : 600));
  }
  CHECK(rows > 2000);
}

TEST_CASE("chains are the best through each piece, however the texts are divided") {
  RepetitiveText make;
  size_t rows = 0;
  for (unsigned round = 0; round < 500; ++round) {
    Case given = random_case(make, round % 4 == 0 ? 2 : 4, 40);
    given.rules.min_length = 10 + make.up_to(60);
    given.rules.max_gap = make.up_to(make.up_to(60));
    INFO("round ", round);
    rows += check_stored_pair(given);
  }
  CHECK(rows > 300);
}

}  // namespace
}  // namespace dmgrep
