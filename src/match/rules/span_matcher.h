#pragma once

#include <memory>
#include <vector>

#include "match/match_rules.h"
#include "match/matcher.h"
#include "record/span_cutter.h"

namespace dmgrep {

class TokenTable;

// Joins spans into lines for a matcher's scanner, and traces its hits back to where the spans came from.
// If the matcher is no more than a table of tokens, the spans are looked up where they stand.
class SpanJoiner {
 public:
  SpanJoiner(const Matcher& matcher, const RecordRules& rules, Wanted wanted, Budget& budget);

  // Forgets the spans that have been added.
  void restart() { is_started_ = false; }
  // The hits of a span come during these calls, at the latest in the flush() after its last piece. Both
  // return false if the sink did.
  bool add(std::span<const SpanPiece> pieces, HitSink sink);
  bool flush(HitSink sink, bool ends_stream = false);

 private:
  struct Origin {
    uint64_t joined;  // the offset of a span among the joined ones
    uint64_t start;
  };

  bool append(std::string_view bytes, HitSink sink);

  RecordRules rules_;
  const TokenTable* table_;
  std::unique_ptr<Scanner> scanner_;  // without a table
  Window window_;
  std::span<char> room_;
  size_t filled_ = 0;
  uint64_t room_offset_ = 0;
  std::vector<Origin> origins_;  // the last is of a span that is unfinished, or still to come
  bool is_started_ = false;
};

using CutterFactory = std::unique_ptr<SpanCutter> (*)(const RecordRules&);

// Lets `matcher`, which must outlive the result, meet only the spans that the rules pick, each as a line.
// A hit may wait for the end of its span.
std::unique_ptr<Matcher> match_spans(const Matcher& matcher, const RecordRules& rules,
                                     CutterFactory make_cutter = make_span_cutter);

// Adds the empty pattern to `others`, which must outlive the result. Each span in which it matches, by the
// rules, gets an empty hit at its end.
std::unique_ptr<Matcher> with_empty_pattern(const Matcher& others, const MatchRules& rules);

}  // namespace dmgrep
