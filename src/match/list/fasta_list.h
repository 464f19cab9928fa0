#pragma once

#include "io/spill_file.h"
#include "match/list/list_part.h"

namespace dmgrep {

// Whether the first line that is not blank is a FASTA header.
bool is_fasta(const ListPart& list);

// Appends a NAME<TAB>SEQUENCE line for each record to `spool`, and returns those lines.
ListPart unwrap_fasta(const ListPart& list, SpillFile& spool);

}  // namespace dmgrep
