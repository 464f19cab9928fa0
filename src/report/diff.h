#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "base/range.h"
#include "report/report_options.h"

namespace dmgrep {

struct EditPlace : Range {
  uint64_t line = 0;  // of `begin`
};

// A step from FILE to OTHER. Between them, the steps cover all of OTHER once and in order, and all of FILE
// once, copies aside.
struct Edit {
  enum class Op : uint8_t {
    kKeep,
    kMove,
    kCopy,
    kAdd,
    kRemove,
    // Signposts, which span a whole passage and are no part of the cover.
    kMovedAway,   // where it used to be
    kMovedHere,   // before its steps
    kCopiedHere,  // likewise
    kPassageEnd,  // after them
  };

  Op op = Op::kKeep;
  bool ignored = false;      // an addition or removal that the comparison takes for no change
  bool is_left_out = false;  // and that is lines which --ignore-lines matches
  EditPlace in_file;
  EditPlace in_other;

  bool is_signpost() const { return op >= Op::kMovedAway; }
  bool is_change() const { return op != Op::kKeep && !ignored; }
};

struct Version {
  std::string_view name;
  std::string_view text;

  std::string_view view(Range range) const { return text.substr(range.begin, range.size()); }
};

struct Diff {
  Version file;
  Version other;
  std::span<const Edit> edits;
  bool spacing_counts = true;
};

// For versions that differ: the changed rows, with some context and both texts' line numbers.
void write_diff_text(Output& output, const Diff& diff, const ReportOptions& options, Budget& budget);
// One line for each step. The steps must be exact.
void write_diff_json(Output& output, const Diff& diff, bool with_lines);

}  // namespace dmgrep
