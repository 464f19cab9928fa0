#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "match/pattern_list.h"
#include "sequence/motif_rules.h"

namespace dmgrep {

// A motif that a message may have to name.
struct ExampleMotif {
  PatternId id;
  std::string start;  // as listed
};

// What one reading of a list of motifs shows.
struct MotifSurvey {
  uint32_t letters = 0;     // a bit for each of A to Z that occurs in either case
  bool lower_case = false;  // some letter is
  bool blanks = false;      // some motif has spaces or tabs, which are dropped
  bool signs = false;       // some motif has a gap or a stop
  uint64_t longest = 0;
  PatternId longest_id{};
  std::array<uint64_t, 65> short_counts{};  // by length

  // The first of each kind.
  std::optional<ExampleMotif> first;
  std::optional<ExampleMotif> protein;     // has a letter that is no nucleotide code, nor I
  std::optional<ExampleMotif> with_i;      // which is inosine or isoleucine
  std::optional<ExampleMotif> dna;         // would be an odd peptide
  std::optional<ExampleMotif> hyphenated;  // means something only in an alignment
  std::optional<ExampleMotif> dotted;      // likewise
  std::optional<ExampleMotif> starred;     // means something only in protein

  bool has_any_of(std::string_view capitals) const;
  bool has_only(std::string_view capitals) const;
};

// Throws Error, naming the list and line, for a motif with a character that no sequence has, or with no
// more letters than it may have differences.
MotifSurvey survey_motifs(const PatternList& list, const MotifRules& rules);

// Only the letters, and of those only the ones that stand alone: not in brackets, escapes or flags. An
// expression whose only such letter is N looks for the text's own N, and is left out. Notes an expression
// that is an enzyme's site with its cut, or a primer with its marks or spaces.
MotifSurvey survey_expressions(const PatternList& list);

// What a list of the k-mers themselves would show.
MotifSurvey survey_kmers(uint32_t length, uint64_t count);

inline bool is_motif_blank(char byte) { return byte == ' ' || byte == '\t' || byte == '\r'; }

}  // namespace dmgrep
