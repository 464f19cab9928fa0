#include "match/rules/span_matcher.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "match/hit_buffer.h"
#include "match/line_error.h"
#include "match/tokens/token_engine.h"
#include "match/tokens/token_matcher.h"

namespace dmgrep {
namespace {

// Joined a little at a time, the spans are still in the first-level cache when they are searched.
constexpr size_t kJoinedBytes = 16 * kKiB;

const TokenTable* whole_keys_of(const Matcher& matcher) {
  const auto* tokens = dynamic_cast<const TokenMatcher*>(&matcher);
  return tokens != nullptr ? tokens->whole_keys() : nullptr;
}

// Cutting every line takes about five times as long as a scan for a rare pattern. So while that proves
// faster, this scans first and cuts only the lines with a hit, and those that cross the block's ends.
class SpanScanner : public Scanner {
 public:
  SpanScanner(const Matcher& matcher, const RecordRules& rules, CutterFactory make_cutter, Wanted wanted,
              Budget& budget)
      : line_end_(rules.line_end),
        cutter_(make_cutter(rules)),
        joiner_(matcher, rules.for_matcher(), wanted, budget) {
    // It only saves time, so it must leave the other scanner all that it may need.
    if (!rules.parses_records() && cutter_->suits_prefilter() &&
        matcher.scanner_bytes() <= budget.available() / 8)
      prefilter_ = matcher.make_prefilter(budget);
  }

  void reset(uint64_t offset) override {
    cutter_->reset(offset);
    joiner_.restart();
  }

  bool scan(const Block& block, HitSink sink) override {
    uint64_t done = block.offset;
    bool goes_on = true;
    const auto cut = [&](uint64_t from, uint64_t to) {
      if (from != done) cutter_->reset(from);
      done = to;
      goes_on = goes_on && cutter_->cut(block.slice(from, to), [&](std::span<const SpanPiece> pieces) {
        return joiner_.add(pieces, sink);
      });
    };
    const uint64_t first = next_line_start(block, block.offset, line_end_);
    uint64_t rest = block.offset;
    const Stopwatch clock;
    const size_t way = prefilter_ && first < block.end() ? contest_.runner() : kCutsAll;
    if (way != kCutsAll) {
      cut(block.offset, first);
      rest = line_start(block, block.end(), first, line_end_);
      size_t lines_left = block.size / kBytesPerFilteredLine + 1;
      prefilter_->reset(first);
      const bool is_all =
          prefilter_->scan({block.at(first), rest - first, first, 0, true}, [&](std::span<const Hit> hits) {
            return std::ranges::all_of(hits, [&](const Hit& hit) {
              if (hit.end <= done) return true;
              cut(line_start(block, hit.end - 1, done, line_end_),
                  next_line_start(block, hit.end - 1, line_end_));
              return goes_on && --lines_left != 0;
            });
          });
      if (!is_all) rest = done;
    }
    cut(rest, block.end());
    goes_on = goes_on && joiner_.flush(sink);
    contest_.record(way, block.size, clock.seconds());
    return goes_on;
  }

  bool scan_spans(const Block& /*block*/, FunctionRef<bool(SpanSink)> spans, HitSink sink) override {
    const auto add = [&](std::span<const SpanPiece> pieces) { return joiner_.add(pieces, sink); };
    return spans(add) && joiner_.flush(sink);
  }

 private:
  // With hits closer together than this, it is as quick to cut every line of the block.
  static constexpr size_t kBytesPerFilteredLine = 256;
  static constexpr size_t kCutsAll = 1;  // of the contest's two ways

  char line_end_;
  std::unique_ptr<SpanCutter> cutter_;
  SpanJoiner joiner_;
  std::unique_ptr<Scanner> prefilter_;
  Contest contest_;
};

class SpanMatcher : public Matcher {
 public:
  SpanMatcher(const Matcher& inner, const RecordRules& rules, CutterFactory make_cutter)
      : inner_(inner), rules_(rules), make_cutter_(make_cutter) {
    facts_ = inner.facts();
    facts_.lookbehind = SpanCutter::kWholeSpanBytes;
    facts_.scanner_bytes += Window::charge_for(inner.lookbehind());
  }

  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted) const override {
    return std::make_unique<SpanScanner>(inner_, rules_, make_cutter_, wanted, budget);
  }
  bool is_duplicate(PatternId pattern) const override { return inner_.is_duplicate(pattern); }

 private:
  const Matcher& inner_;
  RecordRules rules_;
  CutterFactory make_cutter_;
};

}  // namespace

SpanJoiner::SpanJoiner(const Matcher& matcher, const RecordRules& rules, Wanted wanted, Budget& budget)
    : rules_(rules),
      table_(whole_keys_of(matcher)),
      scanner_(table_ != nullptr ? nullptr : matcher.make_scanner(budget, wanted)),
      window_(matcher.lookbehind(), budget, kJoinedBytes) {}

bool SpanJoiner::add(std::span<const SpanPiece> pieces, HitSink sink) {
  if (table_ != nullptr) {
    HitBuffer hits(sink);
    look_up_spans(*table_, pieces, rules_, hits);
    return hits.flush();
  }
  for (const SpanPiece& piece : pieces) {
    if (!is_started_) {
      // The joined offsets go on from the span's own, so that a BOM counts only at the start of the input.
      scanner_->reset(piece.start);
      window_.reset(room_offset_ = piece.start);
      room_ = window_.space();
      filled_ = 0;
      origins_.assign(1, {piece.start, piece.start});
      is_started_ = true;
    }
    if (piece.first) origins_.back().start = piece.start;
    if (!append(piece.bytes, sink)) return false;
    if (!piece.last) continue;
    // A line end would make a CRLF of a CR that belongs to the span, so the stream ends in its place.
    if (ends_with_cr(piece.bytes, rules_) && !piece.ends_line) {
      if (!flush(sink, true)) return false;
      continue;
    }
    assert(filled_ < room_.size());
    room_[filled_++] = rules_.line_end;
    origins_.push_back({room_offset_ + filled_, 0});
  }
  return true;
}

// Leaves room for a line end.
inline bool SpanJoiner::append(std::string_view bytes, HitSink sink) {
  while (bytes.size() >= room_.size() - filled_) {
    bytes.remove_prefix(bytes.copy(room_.data() + filled_, room_.size() - filled_));
    filled_ = room_.size();
    if (!flush(sink)) return false;
  }
  filled_ += bytes.copy(&room_[filled_], bytes.size());
  return true;
}

bool SpanJoiner::flush(HitSink sink, bool ends_stream) try {
  if (!is_started_) return true;
  const Block joined = window_.commit(filled_, ends_stream);
  const Origin* origin = origins_.data();
  const bool goes_on = scan_and_rewrite(*scanner_, joined, sink, [&](const Hit& hit, HitBuffer& traced) {
    while (origin != &origins_.back() && origin[1].joined <= hit.end) ++origin;
    const uint64_t shift = origin->start - origin->joined;
    // A key that holds a line end may have taken in the one after a span.
    if (hit.start >= origin->joined) traced.add({hit.start + shift, hit.end + shift, hit.pattern});
  });
  origins_.erase(origins_.begin(), origins_.end() - 1);
  room_offset_ += std::exchange(filled_, 0);
  room_ = window_.space();
  is_started_ = !ends_stream;
  return goes_on;
} catch (LineError& error) {
  error.offset = std::ranges::upper_bound(origins_, error.offset, {}, &Origin::joined)[-1].start;
  throw;
}

std::unique_ptr<Matcher> match_spans(const Matcher& matcher, const RecordRules& rules,
                                     CutterFactory make_cutter) {
  return std::make_unique<SpanMatcher>(matcher, rules, make_cutter);
}

}  // namespace dmgrep
