#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "match/dictionary.h"
#include "sequence/motif_rules.h"

namespace dmgrep {

enum class BinaryFiles { kBinary, kText, kWithoutMatch };

// How many places of a record must have a hit that ends there.
struct MinHits {
  uint64_t count = 1;
  double percent = 0;  // of the places where the shortest motif could end

  bool is_any() const { return count == 1 && percent == 0; }
};

// What a search is told, beside its RunOptions.
struct SearchOptions {
  // A row for each hit, or the lines or sequence records that have one.
  enum class Report { kEnds, kLines, kRecords };

  Report report = Report::kEnds;
  BinaryFiles binary_files = BinaryFiles::kBinary;

  std::vector<PatternArgument> patterns;  // -e, -f and the PATTERN operand, in order
  ListOptions list;
  Syntax syntax = Syntax::kFixed;
  MatcherOptions matcher;

  std::shared_ptr<const Dictionary> dictionary;  // --dict; `patterns` is then empty
  std::optional<std::string> save_path;          // --save-dict, which searches nothing
  std::vector<SavedOption> options_to_save;

  MotifRules motifs;
  bool detects_alphabet = true;  // from the motifs, in place of motifs.alphabet
  bool circular = false;
  bool best = false;

  bool paired = false;
  bool ids = false;  // patterns meet the headers of records, and not their letters
  MinHits min_hits;
  std::string out1;  // empty for standard output
  std::string out2;
};

}  // namespace dmgrep
