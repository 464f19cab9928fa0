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

char strict_code(char capital) { return static_cast<char>(capital - 'A' + 'a'); }

}  // namespace

Codes::Codes(Alphabet alphabet, bool iupac) {
  const float chance_of_one = alphabet == Alphabet::kDna ? 1.0F / 4 : 1.0F / 20;
  chances_.fill(chance_of_one);
  for (size_t code = 0; code < kAscii; ++code) accepted_[code] = static_cast<char>(code);

  const auto define = [&](char code, const std::string& accepted, size_t meanings) {
    accepted_[code] = accepted;
    for (const char letter : accepted) sets_[code] |= 1U << (letter - 'A');
    chances_[code] = std::min(1.0F, chance_of_one * static_cast<float>(meanings));
  };
  for (const char base : {'A', 'C', 'G', 'T'}) define(strict_code(base), {base}, 1);
  const auto codes = alphabet == Alphabet::kDna ? std::span<const Code>(kNucleotides) : kResidues;
  for (const Code& code : codes) {
    std::string accepted(code.meaning);
    for (const Code& narrower : codes) {
      if (std::ranges::includes(code.meaning, narrower.meaning)) accepted += narrower.letter;
    }
    define(strict_code(code.letter), accepted, code.meaning.size());
    if (iupac) define(code.letter, accepted, code.meaning.size());
  }
}

std::string Codes::strict(std::string capitals) {
  std::ranges::transform(capitals, capitals.begin(), strict_code);
  return capitals;
}

uint64_t Codes::count_mismatches(std::string_view motif, const char* text) const {
  uint64_t count = 0;
  for (size_t at = 0; at < motif.size(); ++at) count += accepts(motif[at], text[at]) ? 0 : 1;
  return count;
}

}  // namespace dmgrep
