#pragma once

#include <span>

#include "overlap/diff/alignment.h"

namespace dmgrep {

enum class Precision {
  kAsCompared,  // for reading: text that is kept, moved or copied may differ in what the comparison ignores
  kExact,       // for rebuilding: such differences are steps of their own
};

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
                 const FormRules& rules, Precision precision, Budget& budget);

}  // namespace dmgrep
