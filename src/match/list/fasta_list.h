#pragma once

#include "io/spill_file.h"
#include "match/list/list_part.h"

namespace dmgrep {

// Whether the list begins as a FASTA or FASTQ text may.
bool is_fasta(const ListPart& list);

// Appends a NAME<TAB>SEQUENCE line for each record to `spool`, and returns those lines. A record without a
// name gives its sequence alone, and one without letters a blank line.
ListPart unwrap_fasta(const ListPart& list, SpillFile& spool);

}  // namespace dmgrep
