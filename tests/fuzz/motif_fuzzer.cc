// Motifs with mismatches, edits or a PAM are found exactly where the naive searches find them.
#include "fuzz/fuzz.h"
#include "sequence/marked_keys.h"
#include "sequence/motif_matcher.h"
#include "unit/matcher_oracle.h"
#include "unit/motif_oracle.h"

namespace dmgrep::fuzzing {
namespace {

std::string spell(std::string bytes, std::string_view letters) {
  for (char& byte : bytes) byte = letters[static_cast<uint8_t>(byte) % letters.size()];
  return bytes;
}

}  // namespace

void fuzz(Choices& choices) {
  constexpr std::string_view kCodes = "ACGTACGTRYN";
  MatcherOptions options = pick_matcher_options(choices);
  options.rules = {.records = {.tidy = false}};
  const size_t block_size = choices.ConsumeIntegralInRange<size_t>(1, 512);
  const auto policy = static_cast<SeedPolicy>(choices.ConsumeIntegralInRange(0, 3));
  const auto differences = choices.ConsumeIntegralInRange<uint32_t>(0, 4);
  MotifRules rules{.iupac = choices.ConsumeBool(),
                   .pam = spell(choices.ConsumeRandomLengthString(3), kCodes),
                   .pam5 = spell(choices.ConsumeRandomLengthString(2), kCodes)};
  (choices.ConsumeBool() ? rules.edits : rules.mismatches) = differences;
  rules.anchored = rules.edits != 0 && choices.ConsumeBool();
  std::vector<std::string> motifs(choices.ConsumeIntegralInRange<size_t>(1, 3));
  for (std::string& motif : motifs) {
    motif = spell(choices.ConsumeRandomLengthString(20), kCodes);
    motif.resize(std::max<size_t>(motif.size(), differences + 1), 'A');
  }
  const std::string letters = spell(pick_repetitive_text(choices, 300), "ACGTACGTACGTACGTNR\n") + '\n';

  Budget budget;
  const oracle::BothStrands both(motifs);
  const auto forward = oracle::ListedKeys::named(motifs);
  if (rules.edits != 0) {
    const auto matcher =
        build_edit_matcher(MarkedKeys(both, rules, both.ids()), rules, false, options, budget);
    require(oracle::scan_in_blocks(*matcher, letters, block_size) ==
                oracle::locate_with_edits(letters, motifs, rules),
            "edits agree with the whole table");
  } else {
    const auto matcher =
        build_motif_matcher(MarkedKeys(forward, rules, both.ids()), rules, options, budget, policy);
    require(oracle::scan_in_blocks(*matcher, letters, block_size) == oracle::locate(letters, motifs, rules),
            "mismatches agree with comparing everywhere");
  }
}

}  // namespace dmgrep::fuzzing
