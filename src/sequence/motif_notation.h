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
// A primer with its modifications or unusual ends: /5Phos/GAATTC, or 5-GAATTC-3.
std::string explain_primer_marks(std::string_view motif);
// Plain letters in groups, as an expression: GAA TTC.
std::string explain_spaces(std::string_view expression);
// Letters with dots or stars, as a fixed motif: G.ATTC, or GAAT*T*C.
std::string explain_signs(std::string_view motif);

// The motif in quotes, and cut short if it is long.
std::string quote_motif(std::string_view motif);

}  // namespace dmgrep
