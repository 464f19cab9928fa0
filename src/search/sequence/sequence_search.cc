#include "search/sequence/sequence_search.h"

#include "run/diagnostic.h"
#include "search/search.h"
#include "search/sequence/letter_feed.h"
#include "search/sequence/sequence_report.h"
#include "sequence/codes.h"
#include "sequence/motif_keys.h"
#include "sequence/motif_matcher.h"

namespace dmgrep {
namespace {

bool has_ambiguity_codes(const MotifSurvey& survey, Alphabet alphabet) {
  return survey.has_any_of(alphabet == Alphabet::kDna ? "RYSWKMBDHVN" : "BZJX");
}

// Reads the list, settles the plan's alphabet and strands, and notes what its author may not expect.
MotifSurvey survey_list(const PatternList& list, SequencePlan& plan) {
  MotifRules& rules = plan.rules;
  MotifSurvey survey = plan.expressions ? MotifSurvey() : survey_motifs(list, rules.mismatches);
  if (list.has_empty_pattern()) throw Error("a motif cannot be empty");
  if (list.size() > StrandedIds::kMaxListSize) {
    throw Error("--fasta takes at most " + std::to_string(StrandedIds::kMaxListSize) + " motifs");
  }
  if (plan.guessed_alphabet)
    rules.alphabet = survey.has_only(kNucleotideCodes) ? Alphabet::kDna : Alphabet::kProtein;
  if (rules.alphabet == Alphabet::kProtein &&
      std::exchange(rules.strands, Strands::kForward) == Strands::kReverse) {
    throw Error("--strand reverse needs DNA, and the motifs are protein; see --alphabet");
  }
  if (plan.expressions) survey = survey_expressions(list);  // only now, as they do not choose the alphabet
  const bool suits_alphabet =
      rules.alphabet == Alphabet::kProtein || !plan.expressions || survey.has_only(kNucleotideCodes);
  if (has_ambiguity_codes(survey, rules.alphabet) && suits_alphabet && !rules.iupac) {
    note("some motifs have ambiguity codes, which match only themselves; add --iupac");
  }
  plan.longest_motif = survey.longest;
  return survey;
}

// The recipe must not outlive the arguments.
MatcherRecipe make_recipe(const SearchOptions& options, const SequencePlan& plan, const MotifSurvey& survey,
                          const MotifKeys& keys) {
  const MotifRules& rules = plan.rules;
  MatcherRecipe recipe;
  recipe.keys = plan.expressions ? nullptr : &keys;
  recipe.keys_per_pattern = rules.strands == Strands::kBoth ? 2 : 1;
  recipe.options = options.matcher;
  recipe.options.rules = {.records = {.tidy = false}};  // the letters come folded
  recipe.bytes_for_text = LetterFeed::charge_for(plan);
  if (plan.expressions) {
    recipe.build = [&](const KeySource& /*keys*/, const MatcherOptions& matcher, Budget& budget) {
      return build_expression_motifs(*plan.list, options.syntax, rules, matcher, budget);
    };
  } else if (rules.mismatches != 0 || (rules.iupac && has_ambiguity_codes(survey, rules.alphabet))) {
    recipe.build = [&](const KeySource& part, const MatcherOptions& matcher, Budget& budget) {
      return build_motif_matcher(part, rules, matcher, budget);
    };
  } else {
    recipe.key_kind = std::string(rules.alphabet == Alphabet::kDna ? "dna" : "protein") +
                      (rules.strands != Strands::kReverse ? "+" : "") +
                      (rules.strands != Strands::kForward ? "-" : "");
    recipe.id_limit = [&plan] { return uint64_t{plan.list->size()} * 2; };
  }
  recipe.log_hits = hit_logging(plan);
  return recipe;
}

}  // namespace

Outcome search_sequences(const SearchOptions& options, Run& run) {
  const std::unique_ptr<PatternList> list = read_patterns(options, run);
  SequencePlan plan = make_plan(options, run, *list);
  const MotifSurvey survey = survey_list(*list, plan);
  const MotifKeys keys(*list, survey, plan.rules);
  return run_search(options, run, *list, make_recipe(options, plan, survey, keys),
                    [&](const Matcher& matcher, Inputs& inputs) {
                      plan.matcher = &matcher;
                      return report_sequence_hits(run, inputs, plan);
                    });
}

}  // namespace dmgrep
