#pragma once

#include <cstdint>
#include <memory>
#include <tuple>
#include <vector>

#include "base/range.h"
#include "match/hit_buffer.h"
#include "match/regex/expression_set.h"
#include "match/regex/line_searcher.h"
#include "match/regex/table_searcher.h"

namespace dmgrep {

// One thread's use of an ExpressionSet.
class ExpressionScanner {
 public:
  enum class Goal {
    kLines,        // a hit in each line that matches, if only with the empty string
    kLeftmost,     // what grep -o prints: the non-empty matches of all expressions together, without overlaps
    kEachByEnd,    // each expression's own non-overlapping, non-empty matches, in HitOrder
    kEachByStart,  // the same, by start and pattern
    kEveryStart,   // likewise, but with a match for every place where one starts
  };
  // Where an expression's search of the line begins, as a stream offset.
  using Resume = FunctionRef<uint64_t(PatternId)>;

  ExpressionScanner(const ExpressionSet& expressions, Budget& budget);

  // What one charges to its budget at the least, beside the scanner for the literals.
  static uint64_t own_bytes(const ExpressionSet& expressions);

  // Each call stands alone and takes a padded block of whole lines, of which the last may lack its line end.
  // History is not used; hits have stream offsets. Returns false if the sink did, and throws BudgetExceeded
  // if a line needs more than there is, or LineError if it needs too much backtracking.
  bool find(const Block& lines, Goal goal, HitSink sink, const Resume* resume = nullptr);

 private:
  using Cursor = LineSearcher::Cursor;

  bool suits_tables(const Block& lines);
  void search_with_tables(const Block& lines);
  bool try_tables(const Block& lines, HitBuffer& hits);
  bool search_joined_runs(const Block& piece);
  void choose_runs(const Block& piece);
  void search_by_lines(const Block& lines);
  void find_literals();
  void take_literal(const Hit& hit);
  void open_line(uint64_t start, uint64_t known_end);
  void finish_lines_before(uint64_t end);
  void finish_line();
  void try_unit(uint32_t unit);
  void select_line();
  std::tuple<size_t, size_t, uint32_t> rank(const Cursor& cursor) const;
  void report_matches();

  const ExpressionSet& expressions_;
  Budget& budget_;
  char line_end_;
  Array<uint64_t> tried_on_line_;  // for each expression, the serial of the last line it was tried on
  Array<Cursor> cursors_;
  std::unique_ptr<Scanner> literal_scanner_;
  LineSearcher searcher_;

  uint64_t bytes_seen_ = 0;
  bool has_tried_tables_ = false;
  std::unique_ptr<TableSearcher> tables_;
  bool literals_select_ = false;  // each of their hits is a match
  size_t unfiltered_pieces_ = 0;  // still to come before the literals are tried again
  std::vector<Range> runs_;
  Array<char> joined_;  // a fixed buffer, outside the budget

  // Of the current call.
  Block block_;
  Goal goal_ = Goal::kLines;
  HitBuffer* hits_ = nullptr;
  const Resume* resume_ = nullptr;

  uint64_t line_serial_ = 0;
  uint64_t line_start_ = 0;
  uint64_t next_line_ = 0;
  bool line_is_open_ = false;  // it has been neither selected nor finished
};

}  // namespace dmgrep
