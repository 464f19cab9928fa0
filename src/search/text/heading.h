#pragma once

#include "search/text/block_reader.h"
#include "search/text/searchers.h"

namespace dmgrep {

// Prints the header of the table that `reader` has just opened, and under --passthru all that comes before
// it. Only the first section of a file prints; any sets Findings::heading.
void write_heading(const TextSettings& settings, const BlockReader& reader, Section& section,
                   Findings& findings);

// Only sets Findings::heading.
std::unique_ptr<Searcher> make_heading_finder(const TextSettings& settings);

}  // namespace dmgrep
