#pragma once

#include <memory>

#include "report/report_options.h"
#include "search/passes/hit_log.h"
#include "search/pattern_counts.h"
#include "search/text/replacement.h"
#include "search/text/section_text.h"

namespace dmgrep {

// What every search of text is told.
struct TextSettings {
  const Matcher& matcher;
  Budget& budget;
  const ReportOptions& report;
  RecordRules records;
  uint64_t limit = UINT64_MAX;  // of rows or lines in one input
  // Standard input is left where the search reached the limit, as by grep -m.
  bool leaves_input_at_limit = false;
  // A hit depends on its whole line, not just on the bytes near it.
  bool needs_whole_lines = false;
  bool hits_cross_lines = false;
  bool hints_at_fasta = false;
  uint64_t backlog_memory = 0;  // for each thread

  Nuls nuls = Nuls::kAreText;

  // The line report only.
  bool skips_binary_files = false;  // -I
  bool withholds_invalid = false;   // lines that are not UTF-8 are binary
  bool hits_overlap = true;
  bool hits_may_nest = false;  // and Wanted::kLeftmost is safe
  const Replacement* replacement = nullptr;
};

// What is done with the occurrences besides counting them. At most one pointer is set.
struct EndsGoal {
  const PatternList* labels = nullptr;  // each gets a row
  bool hits_spell_labels = false;
  PatternCounts* counts = nullptr;
  const HitLogger* logger = nullptr;
  Wanted wanted = Wanted::kEveryHit;  // by the logger
};

// The settings, and what the goal points to, must outlive a searcher.
std::unique_ptr<Searcher> make_ends_searcher(const TextSettings& settings, const EndsGoal& goal);
// Selects lines one by one, and perhaps prints them.
std::unique_ptr<Searcher> make_line_selector(const TextSettings& settings, bool prints);
// Counts the selected lines, for -c, -l, -L and -q, without holding any.
std::unique_ptr<Searcher> make_line_counter(const TextSettings& settings);

// How far before a section of a file an ends searcher starts to read.
uint64_t ends_seam_bytes(const TextSettings& settings);

}  // namespace dmgrep
