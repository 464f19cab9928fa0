#pragma once

#include "driver/run.h"
#include "search/search_options.h"

namespace dmgrep {

// --ids: selects the records of FASTA or FASTQ files by their headers.
Outcome search_ids(const SearchOptions& options, Run& run);

}  // namespace dmgrep
