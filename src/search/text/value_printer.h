#pragma once

#include "io/spill_file.h"
#include "record/record_reader.h"
#include "report/line_writer.h"
#include "search/text/line_matches.h"
#include "search/text/replacement.h"

namespace dmgrep {

// Prints the matches of a selected record of CSV or JSON. Their offsets count the decoded bytes of a value,
// so the record is parsed again, and each value is walked beside its matches.
class ValuePrinter {
 public:
  using MatchVisitor = FunctionRef<void(uint64_t offset, PatternId, TextStream decoded)>;

  // `replacement` may be null. All must outlive the printer.
  ValuePrinter(const RecordReader& records, const Replacement* replacement, LineMatches& matches,
               LineWriter& writer)
      : records_(records), replacement_(replacement), matches_(matches), writer_(writer) {}

  // For -o.
  void visit_matches(Range record, MatchVisitor visit);
  // Writes the record as far as its last match, or the end of that one's value. Returns where that is.
  uint64_t write_through_matches(Range record, const char* text);

 private:
  using Match = LineMatches::Match;
  using StepVisitor = FunctionRef<void(ValueCursor& cursor, size_t before, const Match&)>;

  void for_each_matched_value(Range record, FunctionRef<void(const Value&)> visit);
  ValueCursor walk(const Value& value, StepVisitor visit) const;
  void write_colored(const Value& value);
  void write_replaced(const Value& value);
  bool needs_quotes(const Value& value) const;
  void write_up_to(const char* end);

  const RecordReader& records_;
  const Replacement* replacement_;
  LineMatches& matches_;
  LineWriter& writer_;
  SpillFile picked_;  // the matches of one value
  const char* written_to_ = nullptr;
};

}  // namespace dmgrep
