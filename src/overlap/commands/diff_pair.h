#pragma once

#include <string_view>

#include "base/function_ref.h"
#include "overlap/commands/overlap.h"
#include "overlap/pair_work.h"
#include "report/diff.h"

namespace dmgrep {

struct DiffOperand {
  Input& input;           // not yet read
  std::string_view name;  // as the report shows it
};

struct DiffResult {
  bool differs = false;
  uint64_t bytes_scanned = 0;
  PairWork work;
};

// Compares two versions and writes the text or JSON report, if the options ask for one. For --format html it
// calls `write_page` instead, whether or not they differ. Throws InputError.
DiffResult diff_pair(DiffOperand file, DiffOperand other, const OverlapOptions& options, Run& run,
                     FunctionRef<void(const Diff&)> write_page);

}  // namespace dmgrep
