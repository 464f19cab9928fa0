#pragma once

#include <span>

#include "overlap/diff/alignment.h"

namespace dmgrep {

// An aligned run whose gaps agree too, with as much of the gaps at its ends as the texts share.
struct Span {
  AlignedRun run;
  Range in_file;
  Range in_other;
};

struct Spans {
  Array<Span> all;                // in OTHER's order
  Array<uint32_t> in_file_order;  // without the copies
};

Spans find_spans(const Tokens& file, const Tokens& other, std::span<const AlignedRun> runs,
                 const FormRules& rules, Budget& budget);

}  // namespace dmgrep
