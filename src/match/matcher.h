#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <tuple>

#include "base/budget.h"
#include "base/function_ref.h"
#include "base/window.h"
#include "match/keys.h"
#include "record/span_cutter.h"

namespace dmgrep {

class Output;

struct Hit {
  uint64_t start;
  uint64_t end;  // one past the last byte
  PatternId pattern;

  bool operator==(const Hit&) const = default;
};

// The order in which a scanner reports hits.
struct HitOrder {
  bool operator()(const Hit& one, const Hit& other) const {
    return std::tie(one.end, one.start, one.pattern) < std::tie(other.end, other.start, other.pattern);
  }
};

// Takes hits in batches, in HitOrder. Returns false to stop the scan.
using HitSink = FunctionRef<bool(std::span<const Hit>)>;

// One thread's place in one stream.
class Scanner {
 public:
  virtual ~Scanner() = default;

  // Starts a new stream, whose first byte has this offset and begins a line. A new scanner starts at 0.
  virtual void reset(uint64_t offset) = 0;

  // Takes the stream's next block, of any size, with Matcher::lookbehind() bytes of history or all
  // there is since reset(). Every hit that ends in it is reported before the call returns, with one
  // exception: where case folding or a boundary depends on bytes still to come, hits that end in the
  // last kMaxHitDelay bytes wait for the next block. None waits past a line end or a last block.
  // Returns false if the sink did; the scanner must then be reset.
  virtual bool scan(const Block& block, HitSink sink) = 0;
  // In place of scan(), for the empty block that stands for the rest of a damaged input. Only a scanner that
  // holds whole lines back has hits left to give.
  virtual bool scan_cut_short(const Block& /*block*/, HitSink /*sink*/) { return true; }
  // In place of scan(), for a block of whole records whose spans a RecordReader gives. They must all be asked
  // for, even by a scanner that looks at no bytes.
  virtual bool scan_spans(const Block& block, FunctionRef<bool(SpanSink)> spans, HitSink sink) {
    return spans([](std::span<const SpanPiece> /*pieces*/) { return true; }) && scan(block, sink);
  }
  // Says which input the next streams are of. Only a scanner that replays passes needs to know.
  virtual void begin_input(uint64_t /*number*/) {}
};

inline constexpr size_t kMaxHitDelay = 8;

// What --engine asks for.
enum class Engine { kAuto, kAhoCorasick, kFingerprint };

// What a matcher runs, for --stats. If that is several, it is the last of them in this order.
enum class EngineUsed { kNone, kRe2, kPcre2, kBitParallel, kGappedSeeds, kAhoCorasick, kFingerprint };

enum class Wanted {
  kEveryHit,
  kOnePerLine,  // a licence to drop hits, so long as every line that has one keeps one
  kLeftmost,    // a licence to drop those that grep -o would not print, were the stream one line
};

// What is known of a matcher once it is built.
struct MatcherFacts {
  size_t lookbehind = 0;       // the history that each block needs; a hit may start further back
  uint64_t longest_hit = 0;    // in bytes of text
  uint64_t scanner_bytes = 0;  // the most that one scanner needs of its budget
  EngineUsed engine = EngineUsed::kNone;
  uint64_t bytes = 0;          // that the matcher itself holds
  uint64_t pattern_count = 0;  // of those that are neither empty nor duplicates
  bool may_give_up = false;    // its scanners may throw LineError
};

// An immutable set of patterns, shared by all threads.
class Matcher {
 public:
  virtual ~Matcher() = default;

  virtual std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted = Wanted::kEveryHit) const = 0;

  // A scanner of whole lines, as they are before their spans are cut out, that has a hit in each line with a
  // span that matches, and in few others. Null if there is none.
  virtual std::unique_ptr<Scanner> make_prefilter(Budget& /*budget*/) const { return nullptr; }

  const MatcherFacts& facts() const { return facts_; }
  size_t lookbehind() const { return facts_.lookbehind; }
  uint64_t longest_hit() const { return facts_.longest_hit; }
  uint64_t scanner_bytes() const { return facts_.scanner_bytes; }
  EngineUsed engine() const { return facts_.engine; }
  uint64_t bytes() const { return facts_.bytes; }
  uint64_t pattern_count() const { return facts_.pattern_count; }

  // What one scanner and the Window that feeds it charge.
  uint64_t bytes_to_scan() const { return scanner_bytes() + Window::charge_for(lookbehind()); }

  // True for a pattern that was listed before, and so is never reported.
  virtual bool is_duplicate(PatternId /*pattern*/) const { return false; }

  // Writes what load_matcher() reads, or nothing if building anew is as quick.
  virtual void save(Output& /*tables*/) const {}

 protected:
  MatcherFacts facts_;  // set by the constructor
};

}  // namespace dmgrep
