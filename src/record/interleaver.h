#pragma once

#include <memory>

#include "io/input.h"

namespace dmgrep {

// The text of two FASTA or FASTQ files, as one in which each record of the first is followed by its mate.
// Throws InputError, after the pairs before it, for damage in either file, a missing mate or differing ids.
std::unique_ptr<Source> interleave(std::unique_ptr<Input> first, std::unique_ptr<Input> second);

}  // namespace dmgrep
