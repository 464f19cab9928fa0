#pragma once

#include "match/engine_request.h"
#include "match/fingerprint/fingerprint_tables.h"

namespace dmgrep {

// Streams the keys twice at most. Throws BudgetExceeded with a size that is sure to do.
FingerprintTables build_fingerprint_tables(const EngineRequest& request);

}  // namespace dmgrep
