#pragma once

#include <cstdint>
#include <optional>

#include "base/unicode.h"
#include "base/window.h"
#include "match/filter/shuffle_masks.h"
#include "match/match_rules.h"

namespace dmgrep {

// A quick look at the one byte beside a hit. It rules out most of the hits that break the boundary rule,
// which can be very many, and none that keep it.
class Neighbours {
 public:
  explicit Neighbours(const MatchRules& rules)
      : has_wide_words_(rules.boundary == Boundary::kWord && rules.utf8) {
    if (rules.boundary == Boundary::kNone) return;
    NeighbourTest& test = test_.emplace();
    test.wants_member = rules.boundary == Boundary::kLine;
    // A prefilter sees fields between their delimiters, which are folded with the text.
    const auto delimiter = static_cast<uint8_t>(rules.records.picks_spans() ? rules.records.delimiter : '\r');
    for (uint8_t byte = 0; byte < 0x80; ++byte) {
      const bool ends_span = byte == static_cast<uint8_t>(rules.records.line_end) || byte == '\r' ||
                             byte == (rules.ignore_case ? fold_case(delimiter) : delimiter);
      if (test.wants_member ? ends_span : is_word_character(byte)) test.members.add_exactly(byte);
    }
    // This may admit a few more bytes, which the boundary rule itself then rejects.
    if (test.wants_member && rules.records.line_end == RecordRules::kValueEnd)
      test.members.add_exactly(RecordRules::kValueEnd);
  }

  // Null when any byte will do.
  const NeighbourTest* test() const { return test_ ? &*test_ : nullptr; }
  // Whether a character outside ASCII, which that test lets pass, can rule a hit out.
  bool has_wide_words() const { return has_wide_words_; }

  bool may_end_at(const Block& block, uint64_t end) const {
    return !test_ || end == block.end() || test_->passes(*block.at(end));
  }
  // A line also begins at the stream's `origin`, and after a BOM there.
  bool may_start_at(const Block& block, uint64_t origin, uint64_t start) const {
    return !test_ || start - origin <= kUtf8Bom.size() || test_->passes(*block.at(start - 1));
  }

 private:
  bool has_wide_words_;
  std::optional<NeighbourTest> test_;
};

}  // namespace dmgrep
