#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "base/function_ref.h"
#include "report/diff.h"

namespace dmgrep {

// A stretch of a row: kept, moved (or copied), added or removed. Only a removed one may hold a line end.
struct DiffCell {
  Edit::Op op;
  std::string_view text;

  bool is_change() const { return op == Edit::Op::kAdd || op == Edit::Op::kRemove; }
};

// A line of the text report. Rows follow OTHER's layout, with what was removed put in its place.
struct DiffRow {
  enum class Mark : char {
    kSame = ' ',
    kRemoved = '-',
    kAdded = '+',
    kEdited = '!',
    kRewrapped = '~',
    kArrived = '>',  // moved or copied here, unchanged
    kSignpost = '@',
  };

  Mark mark = Mark::kSame;
  uint64_t file_line = 0;  // 0 if the row has nothing of that text
  uint64_t other_line = 0;
  std::span<const DiffCell> cells;
  const Edit* signpost = nullptr;
};

// The cells last only for the call.
void visit_diff_rows(const Diff& diff, Budget& budget, FunctionRef<void(const DiffRow&)> visit);

}  // namespace dmgrep
