#pragma once

// A segment is a stretch of a compared form that chunks must stay within. A text is one segment, and in a
// sequence each run of A, C, G and T is one. What a template of --ignore covers is then cut out of them.

#include <cstdint>
#include <optional>

#include "overlap/index/chunk_scanner.h"
#include "overlap/text/document_reader.h"

namespace dmgrep {

// All that decides which chunks two files have.
struct ComparisonRules {
  FormRules form;
  uint64_t min_length = 60;
  Strands strands = Strands::kForward;      // only sequences have a reverse strand
  const SuffixVector* templates = nullptr;  // the text of --ignore, if there is any
  std::optional<uint64_t> max_gap{};        // chunks may be chains

  uint32_t root_depth() const { return RootShape::dense(min_length).depth; }
};

// Cuts a document into segments while it is read.
class SegmentCutter {
 public:
  // A segment of text is passed each time that it grows, until it is `complete`. One of a sequence is passed
  // once.
  using Sink = FunctionRef<void(Range segment, bool complete)>;

  // The document's form starts at `begin` of the text that cut() is given.
  SegmentCutter(const ComparisonRules& rules, Budget& budget, uint64_t begin = 0);

  // Cuts what lies between the last call's `end` and this one's. `last` says that the form ends there.
  void cut(StoredText form, uint64_t end, bool last, Sink sink);
  // The form before this has been cut.
  uint64_t done() const { return done_; }
  // By the templates; it is no part of what shares are parts of.
  uint64_t bytes_left_out() const { return ignored_.total; }

 private:
  void cut_text(StrandReader& form, uint64_t end, bool last, Sink sink);
  void cut_sequences(StrandReader& form, uint64_t end, bool last, Sink sink);
  void cut_bases(StoredText form, Range bases, Sink sink);
  void leave_out(const Chunk& chunk, Sink sink);

  const ComparisonRules& rules_;
  Budget& budget_;
  std::optional<ChunkScanner> template_scanner_;
  Cover ignored_;  // the current segment begins where this has reached
  uint64_t done_;
  uint64_t bases_until_;  // from done_ on
};

struct Segments {
  Array<Range> ranges;  // only those long enough for a chunk
  uint64_t left_out = 0;
};

// For a whole form, at `extent` of `text`. The ranges count from its start.
Segments cut_segments(StoredText text, Range extent, const ComparisonRules& rules, Budget& budget);

}  // namespace dmgrep
