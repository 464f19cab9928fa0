#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "base/text.h"
#include "base/window.h"
#include "io/input.h"
#include "io/spill_queue.h"

namespace dmgrep {

// The text of an input up to the end of the current block, however far back it is still needed. What has left
// the block's history is read again from a plain file, and otherwise from a queue that spills to disk.
class Backlog {
 public:
  // Blocks come with `lookbehind` bytes of history. Up to `memory` is charged, if need be, to put off
  // spilling.
  Backlog(size_t lookbehind, uint64_t memory, Budget& budget);

  void open(Input& input);
  void set_block(const Block& block) { block_ = block; }
  // Called when done with each block. The offset never decreases.
  void keep_from(uint64_t offset);

  // Set if the stretch is in memory, and then followed by kBlockPadding readable bytes.
  std::optional<std::string_view> view(uint64_t begin, uint64_t end) const {
    if (begin + block_.history < block_.offset || end > block_.end()) return std::nullopt;
    return std::string_view(block_.at(begin), end - begin);
  }
  // A plain file may also be visited past the block.
  void visit(uint64_t begin, uint64_t end, TextVisitor visit);
  // At least one byte.
  std::string_view some_at(uint64_t offset);

 private:
  void take_memory();

  size_t lookbehind_;
  uint64_t memory_;
  Budget& budget_;
  Reservation reservation_;
  SpillQueue kept_;
  Input* input_ = nullptr;
  Block block_;
  Array<char> page_;  // what was last read back
  uint64_t page_offset_ = 0;
};

}  // namespace dmgrep
