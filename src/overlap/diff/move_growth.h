#pragma once

#include <cstdint>

#include "overlap/diff/pairing.h"

namespace dmgrep {

enum class Growth : int8_t { kBackwards = -1, kForwards = 1 };

// Where a move that reaches `edge` had best end: at `edge`, or further out, so as to take in an edit there
// and the rest of its sentence or line. The tokens on the way are free or kept.
TokenCut grown_edge(const Pairing& pairing, TokenCut edge, Growth way);

}  // namespace dmgrep
