#pragma once

#include "overlap/diff/spans.h"
#include "report/edits.h"

namespace dmgrep {

// The steps, in OTHER's order. Their lines are left unset.
Array<Edit> write_edit_script(const Tokens& file, const Tokens& other, const Spans& spans,
                              const FormRules& rules, Precision precision, Budget& budget);

}  // namespace dmgrep
