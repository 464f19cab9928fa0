#include "sequence/exact_motifs.h"

namespace dmgrep {
namespace {

MotifRules forward_only(MotifRules rules) {
  rules.strands = Strands::kForward;
  return rules;
}

// A pass takes each strand's key for a motif of its own.
TwoBitMotifs describe_part(const KeySource& keys) {
  TwoBitMotifs part{.keys = &keys};
  keys.for_each_piece([&part](const KeyPiece& key) {
    ++part.counts[std::min(key.bytes.size(), TwoBitMotifs::kMaxLength)];
    part.id_limit = index_of(key.pattern) + 1;
  });
  return part;
}

uint64_t bytes_in_passes(const TwoBitMotifs& motifs, const KeySource& keys) {
  TwoBitMotifs parts{.keys = &keys};
  for (size_t length = 0; length < parts.counts.size(); ++length) {
    parts.counts[length] = motifs.counts[length] * (motifs.strands == Strands::kBoth ? 2 : 1);
    parts.id_limit += parts.counts[length];
  }
  return parts.least_bytes();
}

// It takes more than a byte for each base, and numbers its states in 32 bits.
bool may_fit_automaton(const TwoBitMotifs& motifs, const Budget& budget) {
  uint64_t bases = 0;
  for (size_t length = 0; length < motifs.counts.size(); ++length) bases += length * motifs.counts[length];
  return bases < std::min(budget.available(), kGiB);
}

}  // namespace

ExactMotifs::ExactMotifs(const PatternList& list, const Kmers* kmers, const MotifSurvey& survey,
                         const MotifRules& rules, const KeySource& stranded_keys)
    : stranded_keys_(stranded_keys), forward_keys_(list, list.size(), survey, forward_only(rules)) {
  if (rules.alphabet != Alphabet::kDna || !survey.has_only("ACGTU") || survey.signs ||
      survey.longest > TwoBitMotifs::kMaxLength) {
    return;
  }
  whole_list_ = {.keys = kmers != nullptr ? nullptr : &forward_keys_,
                 .kmers = kmers,
                 .counts = survey.short_counts,
                 .id_limit = kmers != nullptr ? kmers->id_limit() : list.size(),
                 .strands = rules.strands};
  if (!whole_list_->are_worth_packing()) whole_list_.reset();
}

std::unique_ptr<Matcher> ExactMotifs::build(const KeySource& keys, const MatcherOptions& options,
                                            Budget& budget) const {
  if (!whole_list_ || options.engine != Engine::kAuto) return build_matcher(keys, options, budget);
  const TwoBitMotifs motifs = &keys == &stranded_keys_ ? *whole_list_ : describe_part(keys);
  uint64_t needed = 0;
  const auto attempt = [&needed](const auto& build) -> std::unique_ptr<Matcher> {
    try {
      return build();
    } catch (const BudgetExceeded& refusal) {
      needed = refusal.needed();
      return nullptr;
    }
  };
  const auto build_for_strings = [&](Engine engine) {
    MatcherOptions forced = options;
    forced.engine = engine;
    return attempt([&] { return build_matcher(keys, forced, budget); });
  };

  std::unique_ptr<Matcher> matcher;
  if (options.prefer_aho_corasick && may_fit_automaton(motifs, budget))
    matcher = build_for_strings(Engine::kAhoCorasick);
  if (!matcher) matcher = attempt([&] { return build_two_bit_matcher(motifs, budget); });
  if (matcher) return matcher;
  const uint64_t for_passes = std::max(needed, budget.used() + bytes_in_passes(motifs, keys));
  if ((matcher = build_for_strings(Engine::kFingerprint))) return matcher;
  throw BudgetExceeded("this list", std::min(needed, for_passes));
}

}  // namespace dmgrep
