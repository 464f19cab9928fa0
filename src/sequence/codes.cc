#include "sequence/codes.h"

#include <algorithm>
#include <span>

namespace dmgrep {
namespace {

struct Code {
  char letter;
  std::string_view meaning;  // sorted
};

constexpr Code kNucleotides[] = {{'R', "AG"},  {'Y', "CT"},  {'S', "CG"},  {'W', "AT"},
                                 {'K', "GT"},  {'M', "AC"},  {'B', "CGT"}, {'D', "AGT"},
                                 {'H', "ACT"}, {'V', "ACG"}, {'N', "ACGT"}};
constexpr Code kResidues[] = {{'B', "DN"}, {'Z', "EQ"}, {'J', "IL"}, {'X', "ACDEFGHIKLMNOPQRSTUVWY"}};

}  // namespace

Codes::Codes(Alphabet alphabet, bool iupac) {
  const float chance_of_one = alphabet == Alphabet::kDna ? 1.0F / 4 : 1.0F / 20;
  chances_.fill(chance_of_one);
  for (size_t code = 0; code < kAscii; ++code) accepted_[code] = static_cast<char>(code);
  if (!iupac) return;

  const auto codes = alphabet == Alphabet::kDna ? std::span<const Code>(kNucleotides) : kResidues;
  for (const Code& code : codes) {
    std::string& accepted = accepted_[code.letter] = code.meaning;
    for (const Code& narrower : codes) {
      if (std::ranges::includes(code.meaning, narrower.meaning)) accepted += narrower.letter;
    }
    for (const char letter : accepted) sets_[code.letter] |= 1U << (letter - 'A');
    chances_[code.letter] = std::min(1.0F, chance_of_one * static_cast<float>(code.meaning.size()));
  }
}

uint64_t Codes::count_mismatches(std::string_view motif, const char* text) const {
  uint64_t count = 0;
  for (size_t at = 0; at < motif.size(); ++at) count += accepts(motif[at], text[at]) ? 0 : 1;
  return count;
}

}  // namespace dmgrep
