// Notations of papers and databases that are no motifs here. Each function returns what is amiss and how to
// write the motif, or nothing if it is not in that notation.
#pragma once

#include <string>
#include <string_view>

namespace dmgrep {

// An enzyme's site with the place of its cut: G^AATTC, or GGTCTC(1/5).
std::string explain_cut_marks(std::string_view motif);
// A pattern of PROSITE that has more than plain letters: N-{P}-[ST]-{P}.
std::string explain_prosite(std::string_view motif);
// Letters in groups: GTG-CCA-GCA.
std::string explain_hyphens(std::string_view motif);

// The motif in quotes, and cut short if it is long.
std::string quote_motif(std::string_view motif);

}  // namespace dmgrep
