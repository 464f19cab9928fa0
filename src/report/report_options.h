#pragma once

#include <optional>
#include <string>

#include "io/output.h"
#include "report/colors.h"

namespace dmgrep {

// What is printed in place of rows or lines: -c, --count-matches, --count-patterns, -l, -L or -q.
enum class Tally { kNone, kCount, kCountMatches, kCountPatterns, kFilesWith, kFilesWithout, kQuiet };

enum class Format { kText, kJson, kTsv, kBed, kGff3, kPaf, kHtml };

// What is printed, and how. Each writer looks at the fields that its report has.
struct ReportOptions {
  Tally tally = Tally::kNone;
  Format format = Format::kText;
  std::optional<uint64_t> max_count;  // -m
  bool invert = false;                // -v
  bool only_matching = false;         // -o
  std::optional<std::string> replacement;
  bool passthru = false;

  std::optional<bool> with_filename;  // -H or -h; unset leaves it to the number of files
  bool line_number = false;
  bool byte_offset = false;
  bool pattern_number = false;
  bool mismatches = false;  // there is a column for them
  bool edits = false;       // or for these
  std::optional<uint64_t> excerpt;

  // Set, even to 0, when context was asked for.
  std::optional<uint64_t> before_context;
  std::optional<uint64_t> after_context;
  std::optional<std::string> group_separator = "--";

  bool full_lines = false;  // a diff's long rows are not shortened

  bool color = false;
  Colors colors;
  bool initial_tab = false;      // -T
  bool null_after_name = false;  // -Z
  bool line_buffered = false;    // writers flush after each row or line
  char line_end = '\n';

  bool prints_hits() const { return tally == Tally::kNone; }
  bool is_json() const { return format == Format::kJson; }
  bool has_context() const { return before_context || after_context; }
  bool needs_one_hit() const { return tally >= Tally::kFilesWith; }
  // How many rows, lines or records of an input are wanted.
  uint64_t hit_limit() const {
    return std::min(needs_one_hit() ? 1 : UINT64_MAX, max_count.value_or(UINT64_MAX));
  }

  // "NAME:", or the opening of a JSON object. It is the same for every row of an input, so writers keep it.
  std::string row_prefix(std::string_view name, bool show_name, char separator = ':') const;
  void write_separator(Output& output, char separator = ':') const {
    colors.separator.write(output, {&separator, 1});
  }
  // "NUMBER:", with spaces before the number to fill `width`.
  void write_field(Output& output, uint64_t number, const Color& number_color, char separator = ':',
                   unsigned width = 0) const;
  void end_row(Output& output, char end = '\n') const {
    output.put(end);
    if (line_buffered) output.flush();
  }
};

}  // namespace dmgrep
