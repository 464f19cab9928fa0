#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "overlap/pair/stored_file.h"
#include "overlap/parts/indexed_part.h"
#include "report/overlap_rows.h"

namespace dmgrep {

// One OTHER, as it is reported on.
struct OtherFile {
  Source& source;
  const std::string& name;
  uint64_t number;
  Document& document;    // that it is read into, in the detail that the report needs
  bool is_kept = false;  // the document stays whole; otherwise it holds just what the sink may ask for
};

// Gives the chunks and shares of one OTHER after another. Each thread has its own.
class Comparer {
 public:
  // Gets each chunk, or each of its occurrences if they were wanted. Returning false ends the comparison
  // early, and the shares then mean nothing.
  using Sink = FunctionRef<bool(const Chunk&)>;

  virtual ~Comparer() = default;
  virtual Shares compare(const OtherFile& other, Sink sink) = 0;
};

// What all the OTHERs together cover of an index.
struct CombinedCoverage {
  std::mutex mutex;
  Coverage coverage;
};

// Streams each OTHER past an index of all of FILE. `combined` may be null.
std::unique_ptr<Comparer> streaming_comparer(const StoredFile& file, const IndexedPart& whole,
                                             CombinedCoverage* combined, Budget& budget);
// The chunks have been found already. Each OTHER is read again, for their places and for its notes and
// errors.
std::unique_ptr<Comparer> replaying_comparer(const StoredFile& file, const StoredOthers& others,
                                             const FoundChunks& found);

}  // namespace dmgrep
