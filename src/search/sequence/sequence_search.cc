#include "search/sequence/sequence_search.h"

#include "record/alphabet_sniffer.h"
#include "run/diagnostic.h"
#include "search/search.h"
#include "search/sequence/letter_feed.h"
#include "search/sequence/sequence_report.h"
#include "sequence/codes.h"
#include "sequence/exact_motifs.h"
#include "sequence/marked_keys.h"
#include "sequence/motif_matcher.h"
#include "sequence/motif_notation.h"

namespace dmgrep {
namespace {

// Waits for no more of a pipe than its first letters.
AlphabetSniffer sniff_first_input(OperandInputs& inputs) {
  AlphabetSniffer sniffer;
  inputs.preview([&sniffer](Source& text) {
    std::array<char, 4 * kKiB> letters;
    SequenceReader reader(text, "", letters.size());
    for (RecordBatch batch; !batch.last && sniffer.letters_seen() == 0;) {
      const std::string_view read(letters.data(), reader.read(letters, batch));
      fold_letters(read, Alphabet::kProtein, letters.data());
      sniffer.look_at(read);
    }
  });
  return sniffer;
}

// The text decides where the motifs cannot: for expressions, and where I may be inosine or isoleucine.
Alphabet guess_alphabet(const SearchOptions& options, const MotifSurvey& survey, OperandInputs& inputs) {
  if (options.motifs.kmers != 0) return Alphabet::kDna;
  if (options.syntax == Syntax::kFixed) {
    if (!survey.protein && !survey.with_i) return Alphabet::kDna;
    if (survey.protein || !options.motifs.iupac) return Alphabet::kProtein;
  }
  if (options.save_path || options.paired) return Alphabet::kDna;
  return sniff_first_input(inputs).favours_protein() ? Alphabet::kProtein : Alphabet::kDna;
}

// Ends a message.
std::string why_protein(const SequencePlan& plan, const MotifSurvey& survey) {
  if (!plan.guessed_alphabet) return "the alphabet is protein";
  const std::optional<ExampleMotif>& motif = survey.protein ? survey.protein : survey.with_i;
  if (!motif || plan.expressions) return "the text is protein";
  return quote_motif(motif->start) + " (" + plan.list->origin(motif->id) + ") is protein";
}

bool has_ambiguity_codes(const MotifSurvey& survey, const MotifRules& rules) {
  if (rules.alphabet == Alphabet::kProtein) return survey.has_any_of("BZJX");
  return survey.has_any_of("RYSWKMBDHVN") || (rules.iupac && survey.has_any_of("I"));
}

// Reads the list, settles the plan's alphabet and strands, and notes what its author may not expect.
MotifSurvey survey_list(const SearchOptions& options, OperandInputs& inputs, SequencePlan& plan) {
  const PatternList& list = *plan.list;
  MotifRules& rules = plan.rules;
  MotifSurvey survey = plan.expressions ? survey_expressions(list) : survey_motifs(list, rules);
  if (list.has_empty_pattern()) throw Error("a motif cannot be empty");
  if (list.size() > StrandedIds::kMaxListSize) {
    throw Error("--fasta takes at most " + std::to_string(StrandedIds::kMaxListSize) + " motifs");
  }
  if (plan.guessed_alphabet) rules.alphabet = guess_alphabet(options, survey, inputs);
  if (rules.alphabet == Alphabet::kProtein) {
    if (rules.kmers != 0) throw Error("--kmers needs DNA, and cannot be combined with --alphabet protein");
    if (rules.has_pam())
      throw Error("a PAM needs DNA, and " + why_protein(plan, survey) + "; see --alphabet");
    if (std::exchange(rules.strands, Strands::kForward) == Strands::kReverse)
      throw Error("--strand reverse needs DNA, and " + why_protein(plan, survey) + "; see --alphabet");
  }
  if (!has_ambiguity_codes(survey, rules)) return survey;
  const bool suits_alphabet =
      rules.alphabet == Alphabet::kProtein || !plan.expressions || survey.has_only(kNucleotideCodes);
  if (rules.kmers != 0) {
    if (rules.iupac) note("--kmers leaves out the stretches that have ambiguity codes, even under --iupac");
  } else if (suits_alphabet && !rules.iupac) {
    note("some motifs have ambiguity codes, which match only themselves; add --iupac");
  }
  return survey;
}

// The recipe must not outlive the arguments.
MatcherRecipe make_recipe(const SearchOptions& options, const SequencePlan& plan, const MotifKeys& keys,
                          const MarkedKeys& marked, const ExactMotifs& exact) {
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
  } else if (rules.edits != 0) {
    recipe.keys = &marked;
    recipe.build = [&](const KeySource& part, const MatcherOptions& matcher, Budget& budget) {
      return build_edit_matcher(part, rules, plan.circular, matcher, budget);
    };
  } else if (rules.mismatches != 0 || rules.has_pam() ||
             (rules.iupac && has_ambiguity_codes(*plan.survey, rules))) {
    recipe.keys = &marked;
    recipe.build = [&](const KeySource& part, const MatcherOptions& matcher, Budget& budget) {
      return build_motif_matcher(part, rules, matcher, budget);
    };
  } else {
    recipe.build = std::bind_front(&ExactMotifs::build, &exact);
    recipe.key_kind = std::string(rules.alphabet == Alphabet::kDna ? "dna" : "protein") +
                      (rules.strands != Strands::kReverse ? "+" : "") +
                      (rules.strands != Strands::kForward ? "-" : "") +
                      (rules.kmers != 0 ? std::to_string(rules.kmers) : "");
    recipe.id_limit = [&keys] { return uint64_t{keys.id_limit()} * 2; };
  }
  recipe.log_hits = hit_logging(plan);
  return recipe;
}

}  // namespace

Outcome search_sequences(const SearchOptions& options, Run& run) {
  const std::unique_ptr<PatternList> list = read_patterns(options, run);
  OperandInputs operands(run.options.files, run.options.walk, run.options.input, run.budget);
  SequencePlan plan = make_plan(options, run, *list);
  MotifSurvey survey = survey_list(options, operands, plan);
  std::optional<Kmers> kmers;
  if (plan.rules.kmers != 0) {
    plan.kmers = &kmers.emplace(*list, plan.rules.kmers, run.budget);
    if (kmers->count() == 0 && survey.longest != 0)
      note("no listed sequence has " + std::to_string(kmers->length()) +
           " of A, C, G and T in a row, as --kmers asks");
    survey = survey_kmers(kmers->length(), kmers->count());
  }
  plan.survey = &survey;
  plan.longest_motif = plan.rules.longest_hit(survey.longest);
  const MotifKeys keys = kmers ? MotifKeys(*kmers, kmers->id_limit(), survey, plan.rules)
                               : MotifKeys(*list, list->size(), survey, plan.rules);
  const MarkedKeys marked(keys, plan.rules, StrandedIds(keys.id_limit()));
  const ExactMotifs exact(*list, plan.kmers, survey, plan.rules, keys);
  return run_search(options, run, *list, make_recipe(options, plan, keys, marked, exact), operands,
                    [&](const Matcher& matcher, Inputs& inputs) {
                      plan.matcher = &matcher;
                      return report_sequence_hits(run, inputs, plan);
                    });
}

}  // namespace dmgrep
