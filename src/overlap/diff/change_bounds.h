#pragma once

#include "overlap/diff/pairing.h"

namespace dmgrep {

// Where equal tokens leave a choice, makes the changes among the kept text begin and end at the best breaks.
void improve_change_bounds(Pairing& pairing);

}  // namespace dmgrep
