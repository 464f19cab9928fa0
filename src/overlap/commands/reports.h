// The four kinds of comparison, and the steps that they share.
#pragma once

#include "driver/driver.h"
#include "overlap/commands/overlap.h"
#include "overlap/pair/prepared_file.h"
#include "report/page/page_writer.h"

namespace dmgrep {

Outcome report_on_first_file(const OverlapOptions& options, Run& run);
Outcome report_repeats(const OverlapOptions& options, Run& run);
Outcome report_all_pairs(const OverlapOptions& options, Run& run);
Outcome report_diff(const OverlapOptions& options, Run& run);

inline bool writes_page(const ReportOptions& report) {
  return report.format == Format::kHtml && report.prints_hits();
}

inline void write_page_start(Output& output, const OverlapOptions& options) {
  write_page_head(output);
  write_page_options(output, options.as_given, false);
}

// How much of FILE the report needs.
inline PreparedFile::Wanted wanted_of_file(const OverlapOptions& options, const ReportOptions& report) {
  using enum Document::Detail;
  if (!report.prints_hits() || options.summary) return {kForm, false};
  if (!writes_page(report)) return {kPlaces, options.all};
  return {options.rules.form.sequences ? kForm : kOriginal, options.all};
}

// For reading OTHERs, or the files of --all-pairs.
inline DriverSettings comparison_settings(const RunOptions& options) {
  DriverSettings settings(options);
  settings.cuts_files = false;
  settings.searcher_grows = true;
  settings.progress_step = "comparing";
  return settings;
}

inline Outcome conclude_comparison(const OverlapOptions& options, Run& run, const Outcome& outcome,
                                   const PairWork& work) {
  const IndexFacts& index = work.index;
  run.add_stat("engine", index.bytes == 0 ? "none" : options.rules.max_gap ? "chains" : "suffix-vector");
  run.add_stat("root-depth", index.root_depth != 0 ? index.root_depth : options.rules.root_depth());
  run.add_stat("index-bytes", index.bytes);
  run.add_stat("boxes", index.boxes);
  if (index.parts != 0) run.add_stat("parts", index.parts);
  run.add_stat("pairs-compared", work.compared_pairs);
  return run.conclude(outcome);
}

}  // namespace dmgrep
