#pragma once

#include <cstdint>
#include <exception>
#include <span>

#include "base/window.h"
#include "driver/searcher.h"
#include "match/matcher.h"
#include "record/lines.h"

namespace dmgrep {

// What the line report does about NUL bytes, which make a file binary.
enum class Nuls {
  kAreText,
  kEndLines,  // as in grep, each is taken for a line end
  // Also, a file is binary from its start if one is among the first kHeadBytes, and else from that one's
  // line.
  kEndLinesAndMarkBinary,
};

// Reads a section as blocks with history.
class BlockReader {
 public:
  // Large enough to make little of the system calls, and still in the second-level cache when searched.
  static constexpr size_t kBlockSize = 256 * kKiB;

  static constexpr size_t kHeadBytes = 96 * kKiB;  // what grep looks at first

  BlockReader(size_t lookbehind, char line_end, Nuls nuls, Budget& budget);
  BlockReader(const Matcher& matcher, char line_end, Nuls nuls, Budget& budget)
      : BlockReader(matcher.lookbehind(), line_end, nuls, budget) {
    counts_lines_ = matcher.facts().may_give_up;
  }

  // Both return the offset of the first block. This one reads the lines that start in the section.
  uint64_t open_lines(Section& section);
  // This one reads the section's bytes, with some more on either side.
  uint64_t open_bytes(Section& section, uint64_t before, uint64_t after);
  // Not to be called after a block that is the last.
  // Where the input is damaged, an empty last block stands for the rest; check() then throws the error.
  Block next();
  bool is_cut_short() const { return cut_short_; }
  void check() const;
  // Scans the block that next() gave last. If the scanner gives up on a line, the input is cut short there:
  // the block shrinks, and becomes the last.
  bool scan(Scanner& scanner, Block& block, HitSink sink);
  // A place in that line, or kNowhere.
  uint64_t gave_up_at() const { return gave_up_at_; }
  // The search has had all that it wants, so such a line is no error.
  void excuse_rest() { cut_short_ &= gave_up_at_ == kNowhere; }

  // Every block has this much history, or all since the first.
  size_t lookbehind() const { return lookbehind_; }
  // Lines that end at or after this offset are binary; it is known for all blocks so far.
  uint64_t binary_from() const { return binary_from_; }

 private:
  uint64_t start(Section& section, uint64_t offset);
  uint64_t first_line_start(Section& section);
  uint64_t count_earlier_lines();
  bool has_nul_before(uint64_t end);
  size_t read_block(std::span<char> space, bool& last);
  size_t read_head(std::span<char> space);
  size_t read_range(std::span<char> space, bool& last);
  void end_lines_at_nuls(std::span<char> bytes);

  size_t lookbehind_;
  bool counts_lines_ = false;
  char line_end_;
  Nuls nuls_;
  Window window_;

  Section* section_ = nullptr;
  uint64_t start_ = 0;
  uint64_t lines_ = 0;  // that end in the blocks scanned
  uint64_t gave_up_at_ = kNowhere;
  uint64_t position_ = 0;
  uint64_t end_ = kNowhere;
  bool finishes_line_ = false;  // reading goes on past end_ to the next line end
  uint64_t binary_from_ = kNowhere;
  std::exception_ptr failure_;  // may be met while reading ahead
  bool cut_short_ = false;      // the bytes before the failure have all been given
};

}  // namespace dmgrep
