// What the commands ask of --diff.
#pragma once

#include <cstdint>
#include <string_view>

#include "base/text.h"
#include "io/source.h"
#include "overlap/diff/tokens.h"
#include "overlap/text/ignored_lines.h"
#include "report/diff.h"

namespace dmgrep {

enum class Precision {
  kAsCompared,  // for reading: text that is kept, moved or copied may differ in what the comparison ignores
  kExact,       // for rebuilding: such differences are steps of their own
};

struct IndexSize {
  uint64_t bytes = 0;
  uint64_t boxes = 0;
};

struct EditScript {
  Array<Edit> edits;  // in OTHER's order, with their lines left unset
  IndexSize index;
};

EditScript find_edit_script(std::string_view file, std::string_view other, const DiffRules& rules,
                            const IgnoredLines& ignored, Precision precision, Budget& budget);

struct StreamedVersion {
  Source& source;
  TextVisitor see;  // is given the text, in whole characters, as far as it is compared
};

// Whether that script would have a change. Reads only as far as the first, a piece at a time.
bool versions_differ(StreamedVersion file, StreamedVersion other, const DiffRules& rules,
                     const IgnoredLines& ignored, Budget& budget);

}  // namespace dmgrep
