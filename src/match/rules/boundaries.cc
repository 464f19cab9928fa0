#include "match/rules/boundaries.h"

#include <cstring>

#include "base/bytes.h"
#include "match/hit_buffer.h"
#include "match/rules/word_edges.h"
#include "platform/platform.h"

namespace dmgrep {
namespace {

// Whether a hit counts depends on what follows it, so the inner scanner is kept a character behind.
template <class Rule>
class BoundaryScanner : public Scanner {
 public:
  BoundaryScanner(std::unique_ptr<Scanner> inner, Rule rule) : inner_(std::move(inner)), rule_(rule) {}

  void reset(uint64_t offset) override {
    inner_->reset(offset);
    rule_.reset(offset);
    scanned_ = offset;
  }

  bool scan(const Block& block, HitSink sink) override {
    const std::string_view fresh(block.at(scanned_), block.end() - scanned_);
    const uint64_t to = block.end() - (block.last ? 0 : std::min(fresh.size(), rule_.unsettled(fresh)));
    HitBuffer kept(sink);
    const bool more =
        inner_->scan(block.slice(std::exchange(scanned_, to), to), [&](std::span<const Hit> hits) {
          for (const Hit& hit : hits) {
            if (rule_.accepts(block, hit)) kept.add(hit.start, hit.end, hit.pattern);
          }
          return kept.flush();
        });
    rule_.pass(block, to);
    return more;
  }

 private:
  std::unique_ptr<Scanner> inner_;
  Rule rule_;
  uint64_t scanned_ = 0;
};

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

// Knows where the current field began, so that a hit may be far longer than the history.
class FieldRule {
 public:
  explicit FieldRule(const MatchRules& rules)
      : line_end_(rules.line_end),
        delimiter_(rules.boundary == Boundary::kField ? rules.delimiter : rules.line_end),
        wanted_field_(rules.boundary == Boundary::kField ? rules.field : 1),
        tidy_(rules.tidy),
        ignores_cr_(rules.tidy && rules.line_end == '\n') {}

  void reset(uint64_t offset) {
    passed_ = field_start_ = offset;
    field_ = 1;
    mark_length_ = 0;
  }

  size_t unsettled(std::string_view fresh) const { return ignores_cr_ && fresh.ends_with('\r') ? 2 : 1; }

  bool accepts(const Block& block, const Hit& hit) {
    const std::string_view after(block.at(hit.end), block.end() - hit.end);
    if (!after.empty() && after[0] != line_end_ && after[0] != delimiter_ &&
        !(ignores_cr_ && after.starts_with("\r\n"))) {
      return false;
    }
    pass(block, hit.end);
    const bool after_mark =
        field_start_ == 0 && mark_length_ == kUtf8Mark.size() && hit.start == mark_length_;
    return field_ == wanted_field_ && (hit.start == field_start_ || after_mark);
  }

  void pass(const Block& block, uint64_t position) {
    while (tidy_ && passed_ <= mark_length_ &&
           mark_length_ < std::min<uint64_t>(position, kUtf8Mark.size()) &&
           *block.at(mark_length_) == kUtf8Mark[mark_length_]) {
      ++mark_length_;
    }
    if (skip_past_last(line_end_, block, position)) field_ = 1;
    if (delimiter_ != line_end_) {
      field_ += count_byte({block.at(passed_), position - passed_}, delimiter_);
      skip_past_last(delimiter_, block, position);
    }
    passed_ = position;
  }

 private:
  bool skip_past_last(char separator, const Block& block, uint64_t position) {
    const char* from = block.at(passed_);
    const char* found = platform::find_last_byte(from, separator, position - passed_);
    if (found != nullptr) field_start_ = passed_ += found + 1 - from;
    return found != nullptr;
  }

  char line_end_;
  char delimiter_;
  uint64_t wanted_field_;
  bool tidy_;
  bool ignores_cr_;
  uint64_t passed_ = 0;
  uint64_t field_start_ = 0;
  uint64_t field_ = 1;
  uint64_t mark_length_ = 0;  // how much of a UTF-8 mark the stream begins with
};

}  // namespace

std::unique_ptr<Scanner> keep_whole_words(std::unique_ptr<Scanner> inner, bool utf8,
                                          uint64_t checked_length) {
  return std::make_unique<BoundaryScanner<WordRule>>(std::move(inner), WordRule(utf8, checked_length));
}

std::unique_ptr<Scanner> keep_whole_fields(std::unique_ptr<Scanner> inner, const MatchRules& rules) {
  return std::make_unique<BoundaryScanner<FieldRule>>(std::move(inner), FieldRule(rules));
}

}  // namespace dmgrep
