#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "report/line_writer.h"
#include "search/text/backlog.h"
#include "search/text/block_reader.h"
#include "search/text/line_matches.h"
#include "search/text/line_numbers.h"
#include "search/text/searchers.h"
#include "search/text/value_printer.h"

namespace dmgrep {

// Prints the selected lines with their context. It is told of every line, in order and a run at a time, and
// keeps no more than where the lines that may yet be context begin. A run [begin, end) ends in the current
// block, as do all its lines, and `end` is past the line end, if there is one.
class LinePrinter {
 public:
  // `reader` gives the blocks, and must outlive the printer.
  LinePrinter(const TextSettings& text, const BlockReader& reader);

  // Whether it matters where in a line its matches are.
  bool shows_matches() const { return shows_matches_; }

  void open(Section& section, uint64_t start);
  void begin_block(const Block& block);
  void end_block();

  void add_hit(const Hit& hit) { matches_.add(hit); }
  // One line.
  void select(uint64_t begin, uint64_t end);
  // Returns false, having done nothing, unless the lines can be copied as they are.
  bool try_select_run(uint64_t begin, uint64_t end);
  void pass(uint64_t begin, uint64_t end);
  // For lines that can no longer be context, being binary.
  void forget_before(uint64_t offset) {
    held_from_ = offset;
    held_lines_ = owed_ = 0;
  }

  bool owes_context() const { return owed_ != 0; }
  bool withheld() const { return withheld_; }

 private:
  bool is_utf8(uint64_t begin, uint64_t end);
  bool try_copy(uint64_t begin, uint64_t end);
  void hold(uint64_t begin, uint64_t end);
  uint64_t end_of_held(uint64_t begin);
  uint64_t number_at(uint64_t offset) {
    return report_.line_number ? numbers_.at(reader_.shape(), offset) : 0;
  }
  void print(LineKind kind, uint64_t number, uint64_t begin, uint64_t end);
  void print_matches(LineKind kind, uint64_t number, Range record);
  uint64_t write_through_matches(LineKind kind, Range record);
  void write_match(LineKind kind, PatternId pattern, TextStream match);
  void write_rest(LineKind kind, uint64_t begin, uint64_t end);
  bool withholds(uint64_t begin, uint64_t end);
  bool holds_matches(LineKind kind) const { return (kind == LineKind::kSelected) != report_.invert; }

  auto text(uint64_t begin, uint64_t end) {
    return [this, begin, end](TextVisitor visit) { backlog_.visit(begin, end, visit); };
  }

  const ReportOptions& report_;
  const BlockReader& reader_;
  const Replacement* replacement_;
  uint64_t before_context_ = report_.before_context.value_or(0);
  uint64_t after_context_ = report_.passthru ? UINT64_MAX : report_.after_context.value_or(0);
  std::string separator_line_ = group_separator_line(report_);
  bool withholds_invalid_;
  char line_end_;
  bool shows_matches_;
  bool copies_runs_ = false;
  LineWriter writer_;
  Backlog backlog_;
  LineMatches matches_;
  std::optional<ValuePrinter> values_;

  Block block_;
  Range valid_;  // a part of it that is known to be UTF-8
  LineNumbers numbers_;
  uint64_t printed_to_ = kNowhere;
  uint64_t held_from_ = 0;  // the lines from here on have not been printed, and may be
  uint64_t held_lines_ = 0;
  uint64_t owed_ = 0;  // lines of context after the last selected one
  bool withheld_ = false;
};

}  // namespace dmgrep
