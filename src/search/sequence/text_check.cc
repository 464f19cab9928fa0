#include "search/sequence/text_check.h"

#include "run/diagnostic.h"
#include "sequence/motif_keys.h"
#include "sequence/motif_notation.h"

namespace dmgrep {

void TextCheck::look_at(const LetterBlock& block, Findings& findings) {
  const std::string_view letters = block.letters.view();
  if (letters.empty() || plan_.survey == nullptr) return;
  if (plan_.notes_form) check_signs(block.letters);
  if (sniffer_.has_seen_enough()) return;
  sniffer_.look_at(letters);
  if (!has_seen_letters_ && plan_.kmers == nullptr) check_ids(*block.batch);
  findings.hint = check_alphabet(letters);
  if (std::exchange(has_seen_letters_, true) || plan_.kmers != nullptr) return;
  check_hyphens(letters);
  check_dots_and_stars(letters);
  check_lengths(block);
}

std::string TextCheck::check_alphabet(std::string_view letters) const {
  const MotifSurvey& survey = *plan_.survey;
  const auto refuse = [&](const ExampleMotif& motif, std::string_view text_is, std::string_view rest) {
    throw InputError::refusal(name_, "this is " + std::string(text_is) + ", but " + quote_motif(motif.start) +
                                         " (" + plan_.list->origin(motif.id) + ") " + std::string(rest));
  };
  const bool follows_motifs = plan_.guessed_alphabet && !plan_.expressions;
  if (plan_.rules.alphabet == Alphabet::kProtein) {
    if (!plan_.guessed_alphabet || !sniffer_.saw_dna()) return {};
    if (follows_motifs && survey.protein) {
      refuse(*survey.protein, "DNA",
             "has a letter that only protein has; remove it (--list-field NAME skips a table's heading), "
             "add --alphabet dna or --alphabet protein, or add --ids if it is a record's id");
    }
    if (follows_motifs && survey.with_i && !plan_.rules.iupac) {
      refuse(*survey.with_i, "DNA",
             "has an I; --iupac takes that for inosine, or add --alphabet dna or --alphabet protein");
    }
    return "this looks like DNA, but the first input made the alphabet protein, so one strand is searched; "
           "add "
           "--alphabet dna";
  }
  if (!sniffer_.saw_protein()) return {};
  if (follows_motifs && survey.dna && survey.has_only("ACGTUN")) {
    // A peptide can be spelt with these letters too, and the text may show that it is one.
    std::string motif = survey.dna->start;
    motif.resize(fold_motif(motif, plan_.rules.alphabet, motif.data()));
    if (letters.find(motif) == std::string_view::npos)
      refuse(*survey.dna, "protein", "looks like DNA; add --alphabet protein if it is a peptide");
  }
  return "this looks like protein, but is searched as DNA; add --alphabet protein";
}

void TextCheck::check_signs(const Block& letters) const {
  constexpr uint64_t kLettersChecked = 128 * kKiB;
  if (letters.offset >= kLettersChecked) return;
  const auto has_any = [&](std::string_view signs) {
    return std::ranges::any_of(
        signs, [&](char sign) { return letters.view().find(sign) != std::string_view::npos; });
  };
  if (has_any("0123456789")) {
    note(name_ +
             ": note: the sequences have digits, which count as letters and break hits; remove them, as "
             "with sed '/^>/!s/[0-9]//g'",
         "digits");
  }
  if (!plan_.survey->signs && has_any("-.")) {
    note(name_ +
             ": note: the sequences have gaps (- or .), which count as letters and break hits; remove them, "
             "as with seqkit seq -g",
         "gaps");
  }
}

void TextCheck::check_hyphens(std::string_view letters) const {
  const std::optional<ExampleMotif>& motif = plan_.survey->hyphenated;
  if (!motif || letters.find('-') != std::string_view::npos) return;
  std::string fault = explain_prosite(motif->start);
  if (fault.empty()) fault = explain_hyphens(motif->start);
  if (!fault.empty()) note(plan_.list->origin(motif->id) + ": note: " + fault, "hyphens");
}

void TextCheck::check_dots_and_stars(std::string_view letters) const {
  const auto check = [&](const std::optional<ExampleMotif>& motif, char sign) {
    if (!motif || letters.find(sign) != std::string_view::npos) return;
    // These two have notes of their own.
    if (motif->start.find(".*") == std::string::npos && explain_prosite(motif->start).empty())
      note(plan_.list->origin(motif->id) + ": note: " + explain_signs(motif->start), "dots and stars");
  };
  check(plan_.survey->dotted, '.');
  if (plan_.rules.alphabet == Alphabet::kDna) check(plan_.survey->starred, '*');
}

// An id of letters alone is a valid motif. One of bases alone is left be: records may be named for their
// bases.
void TextCheck::check_ids(const RecordBatch& batch) const {
  const std::optional<ExampleMotif>& motif = plan_.survey->first;
  if (!motif || motif->start.find_first_not_of("ACGTUN") == std::string::npos) return;
  const std::string_view word = motif->start;
  const auto is_named_so = [&](const Record& record) { return pair_name(batch.name(record)) == word; };
  const bool is_chromosome = word.size() == 4 && word.starts_with("chr") && word[3] < 'a';
  if (!is_chromosome && std::ranges::none_of(batch.records, is_named_so)) return;
  note(plan_.list->origin(motif->id) + ": note: " + quote_motif(word) +
           " is searched for as a motif; if it is a record's id, add --ids",
       "ids");
}

// A record that is still open may turn out longer, unless it is like those before it.
void TextCheck::check_lengths(const LetterBlock& block) const {
  constexpr uint64_t kLongerThanPrimers = 36;
  const uint64_t longest_motif = plan_.survey->longest;
  if (longest_motif < kLongerThanPrimers) return;
  uint64_t longest_record = 0;
  for (const Record& record : block.batch->records) {
    if (record.is_complete()) {
      longest_record = std::max(longest_record, record.end - record.start);
    } else if (block.letters.end() > record.start + longest_record) {
      return;
    }
  }
  if (longest_record == 0 || longest_record >= longest_motif) return;
  note(plan_.list->origin(plan_.survey->longest_id) + ": note: this motif of " +
           std::to_string(longest_motif) + " letters is longer than the first records of " + name_ +
           "; --kmers 31 finds those that share 31 letters with it",
       "long motif");
}

}  // namespace dmgrep
