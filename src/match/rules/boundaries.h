#pragma once

#include <cassert>
#include <memory>
#include <optional>

#include "base/unicode.h"
#include "match/hit_buffer.h"
#include "record/lines.h"
#include "record/word_edges.h"

namespace dmgrep {

// The history that a BoundaryScanner needs beyond that of the scanner that it wraps.
inline constexpr size_t kBoundaryLookbehind = kMaxUtf8Length;

// Whether a hit counts depends on what follows it, so the inner scanner is kept a character behind.
template <class Rule>
class BoundaryScanner : public Scanner {
 public:
  // `skip_to` is the line end, if one hit for each line is enough.
  BoundaryScanner(std::unique_ptr<Scanner> inner, Rule rule, std::optional<char> skip_to = std::nullopt)
      : inner_(std::move(inner)), rule_(rule), skip_to_(skip_to) {}

  void reset(uint64_t offset) override {
    inner_->reset(offset);
    rule_.reset(offset);
    scanned_ = offset;
  }

  bool scan(const Block& block, HitSink sink) override {
    assert(scanned_ <= block.offset && scanned_ + block.history >= block.offset);
    const std::string_view fresh(block.at(scanned_), block.end() - scanned_);
    const uint64_t to = block.end() - (block.last ? 0 : std::min(fresh.size(), rule_.unsettled(fresh)));
    const Block settled = block.slice(std::exchange(scanned_, to), to);
    uint64_t skipped_to = 0;
    const bool more = scan_and_rewrite(*inner_, settled, sink, [&](const Hit& hit, HitBuffer& kept) {
      if (hit.end <= skipped_to || !rule_.accepts(block, hit)) return;
      kept.add(hit);
      if (skip_to_) skipped_to = past_line_of_hit(settled, hit.end, *skip_to_);
    });
    rule_.pass(block, to);
    return more;
  }

 private:
  std::unique_ptr<Scanner> inner_;
  Rule rule_;
  std::optional<char> skip_to_;
  uint64_t scanned_ = 0;
};

// Keeps the hits that no word character touches. The start is not checked for those longer than
// `checked_length`.
class WordRule {
 public:
  WordRule(bool utf8, uint64_t checked_length) : utf8_(utf8), checked_length_(checked_length) {}

  void reset(uint64_t offset) { origin_ = offset; }
  size_t unsettled(std::string_view fresh) const {
    return 1 + (utf8_ ? unfinished_character_length(fresh) : 0);
  }
  bool accepts(const Block& block, const Hit& hit) const {
    return !word_starts_at(block, hit.end, utf8_) &&
           (hit.end - hit.start > checked_length_ || !word_ends_at(block, origin_, hit.start, utf8_));
  }
  void pass(const Block& /*block*/, uint64_t /*position*/) {}

 private:
  bool utf8_;
  uint64_t checked_length_;
  uint64_t origin_ = 0;
};

// Keeps the hits that are a whole line. Knows where the current line began, so that a hit may be far longer
// than the history.
class LineRule {
 public:
  explicit LineRule(const RecordRules& rules) : rules_(rules) {}

  void reset(uint64_t offset) {
    passed_ = line_ = offset;
    has_bom_ = false;
  }

  // A line end is never held back: case folding waits for it after a stray first byte of a character.
  size_t unsettled(std::string_view fresh) const {
    if (fresh.ends_with(rules_.line_end)) return 0;
    return ends_with_cr(fresh, rules_) && !fresh.ends_with("\n\r") ? 2 : 1;
  }

  bool accepts(const Block& block, const Hit& hit) {
    const std::string_view after(block.at(hit.end), block.end() - hit.end);
    if (!after.empty() && after[0] != rules_.line_end && !(rules_.drops_cr() && after.starts_with("\r\n"))) {
      return false;
    }
    pass(block, hit.end);
    return hit.start == line_ || (has_bom_ && line_ == 0 && hit.start == kUtf8Bom.size());
  }

  void pass(const Block& block, uint64_t position) {
    if (line_ == 0 && passed_ < kUtf8Bom.size()) {
      has_bom_ = starts_with_bom(block.slice(0, position).view(), 0, rules_);
    }
    line_ =
        line_start(block.slice(std::exchange(passed_, position), position), position, line_, rules_.line_end);
  }

 private:
  RecordRules rules_;
  uint64_t passed_ = 0;
  uint64_t line_ = 0;
  bool has_bom_ = false;
};

}  // namespace dmgrep
