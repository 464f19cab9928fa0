#pragma once

#include <memory>

#include "match/key_matcher.h"
#include "match/matcher.h"
#include "match/repeats.h"

namespace dmgrep {

// Makes a Matcher of an engine: folds the text for it, checks boundaries, and adds aliases to its hits.
class RuleMatcher : public Matcher {
 public:
  RuleMatcher(std::unique_ptr<KeyMatcher> engine, Repeats repeats, uint64_t pattern_count,
              const MatchRules& rules)
      : engine_(std::move(engine)),
        repeats_(std::move(repeats)),
        pattern_count_(pattern_count),
        rules_(rules) {}

  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted) const override;
  size_t lookbehind() const override;
  uint64_t longest_hit() const override;
  uint64_t scanner_bytes() const override;
  EngineUsed engine() const override;
  uint64_t bytes() const override { return engine_->bytes() + repeats_.bytes(); }
  uint64_t pattern_count() const override { return pattern_count_; }
  bool is_repeat(PatternId pattern) const override { return repeats_.is_repeat(pattern); }
  bool save(TableWriter& tables) const override;

  // What saved tables begin with, after which come the engine's and those of the repeats.
  struct Header {
    // To be raised with any change to what tables hold or how they are read, hashes included.
    static constexpr uint64_t kLayout = 2;

    uint64_t layout;  // also tells the byte order
    uint64_t folding;
    uint64_t kind;
    uint64_t pattern_count;
  };
  static uint64_t folding_of(const MatchRules& rules);

 private:
  size_t unfolded_lookbehind() const;
  bool checks_fields() const {
    return rules_.boundary == Boundary::kLine || rules_.boundary == Boundary::kField;
  }

  std::unique_ptr<KeyMatcher> engine_;
  Repeats repeats_;
  uint64_t pattern_count_;
  MatchRules rules_;
};

}  // namespace dmgrep
