#pragma once

#include <optional>
#include <string>
#include <vector>

#include "driver/run.h"
#include "overlap/segments.h"

namespace dmgrep {

// What --overlap is told, beside its RunOptions.
struct OverlapOptions {
  ComparisonRules rules;
  bool all = false;
  bool summary = false;
  bool diff = false;
  bool git_diff = false;  // the operands are git's
  bool ignore_space = false;
  bool binary_as_text = false;  // -a
  bool all_pairs = false;
  std::optional<double> min_share;         // a percentage
  std::optional<uint32_t> common_above;    // --ignore-common
  std::vector<std::string> archives;       // every --against
  std::vector<std::string> templates;      // every --ignore
  std::vector<std::string> ignored_lines;  // every --ignore-lines
  std::vector<std::string> as_given;       // the options, for a report that says how it was made
};

// Prints any report of --overlap. For --diff, to find something is to find a difference.
Outcome compare_files(const OverlapOptions& options, Run& run);

}  // namespace dmgrep
