#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

#include "io/output.h"
#include "report/overlap_rows.h"
#include "report/style.h"

namespace dmgrep {

// What the rows of --overlap hold.
struct OverlapLayout {
  bool pairs = false;  // a row for each pair, and none for chunks
  bool sequences = false;
  bool lines = false;        // -n
  bool whole_chunk = false;  // -o
};

// A format for the rows of --overlap. Writers keep no state, so threads may share one.
class OverlapWriter {
 public:
  virtual ~OverlapWriter() = default;

  virtual bool shows_text() const = 0;
  virtual void write_header(Output& /*output*/) const {}
  virtual void write_chunk(Output& output, const ChunkRow& row) const = 0;
  virtual void write_pair(Output& output, const PairRow& row) const = 0;
};

std::unique_ptr<OverlapWriter> make_overlap_text_writer(OverlapLayout layout, Style style);
std::unique_ptr<OverlapWriter> make_overlap_tsv_writer(OverlapLayout layout);
std::unique_ptr<OverlapWriter> make_overlap_json_writer(OverlapLayout layout);
// For chunks of sequences. The other file is the query, and the indexed one the target.
std::unique_ptr<OverlapWriter> make_overlap_paf_writer();

// The last line of JSON: the share of `file` that any of the others has.
void write_combined_share_json(Output& output, std::string_view file, double share, uint64_t others);

// A percentage, with one decimal.
void write_share(Output& output, double share);

}  // namespace dmgrep
