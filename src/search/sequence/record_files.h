#pragma once

#include "base/function_ref.h"
#include "driver/run.h"
#include "search/search_options.h"

namespace dmgrep {

// Under --out2, each mate that a searcher writes is preceded by its size, as one of these. So the mates of
// all inputs and threads keep their order in a single output, which is parted only on its way to the files.
using MateSize = uint64_t;

// Runs `search` with its output going to --out1 and --out2, which appear only if no input has failed.
Outcome search_into_files(const SearchOptions& options, const Run& run, FunctionRef<Outcome(Run&)> search);

}  // namespace dmgrep
