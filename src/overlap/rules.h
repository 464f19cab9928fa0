#pragma once

#include <cstdint>

#include "overlap/chunk_scanner.h"
#include "overlap/document_reader.h"

namespace dmgrep {

// All that decides which chunks two files have.
struct ComparisonRules {
  FormRules form;
  uint64_t min_length = 60;
  ComparedStrands strands = ComparedStrands::kForward;  // only sequences have a reverse strand

  uint32_t root_depth() const { return SuffixVector::root_depth_for(min_length); }
};

}  // namespace dmgrep
