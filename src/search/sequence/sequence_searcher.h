#pragma once

#include "driver/driver_settings.h"
#include "driver/inputs.h"
#include "search/sequence/plan.h"

namespace dmgrep {

// Searches FASTA and FASTQ inputs as search_inputs() does, having added to `settings` what describes the
// searcher.
Outcome search_sequence_inputs(const Run& run, Inputs& inputs, DriverSettings settings,
                               const SequencePlan& plan);

}  // namespace dmgrep
