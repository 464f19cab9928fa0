#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "base/array.h"

namespace dmgrep {

// Vector code may read, but never depends on, this many bytes before a block's history and after its end.
inline constexpr size_t kBlockPadding = 128;

// The next bytes of a stream, with the bytes before them still in place.
struct Block {
  const char* data = nullptr;
  size_t size = 0;
  uint64_t offset = 0;  // of data[0] in the stream
  size_t history = 0;   // data[-history] to data[-1] are the stream's preceding bytes
  bool last = false;    // the stream ends here; such a block may be empty

  uint64_t end() const { return offset + size; }
  const char* at(uint64_t position) const { return data + static_cast<ptrdiff_t>(position - offset); }
  std::string_view view() const { return {data, size}; }
  // The offset of the first `byte` at or after `from`, or end().
  uint64_t find(char byte, uint64_t from) const {
    return offset + std::min(view().find(byte, from - offset), size);
  }
  // The stretch from `from` to `to`, which may begin in the history.
  Block slice(uint64_t from, uint64_t to) const {
    return {at(from), static_cast<size_t>(to - from), from, static_cast<size_t>(history + from - offset),
            last && to == end()};
  }
};

// Turns a stream into padded blocks that each keep `lookbehind` bytes of history, or all there is.
class Window {
 public:
  static constexpr size_t kBlockSize = 128 * kKiB;

  // The history is charged to the budget; the block, an I/O buffer of fixed size, is not.
  Window(size_t lookbehind, Budget& budget, size_t block_size = kBlockSize);
  static uint64_t charge_for(size_t lookbehind) { return 2 * uint64_t{lookbehind}; }

  void reset(uint64_t offset = 0);
  // Where to put the next bytes: `block_size` of room. Ends the life of the previous block.
  std::span<char> space();
  Block commit(size_t size, bool last = false);

 private:
  size_t lookbehind_;
  size_t block_size_;
  Reservation reservation_;
  Array<char> buffer_;
  size_t begin_ = 0;  // of the history in buffer_
  size_t end_ = 0;
  uint64_t offset_ = 0;  // of buffer_[end_] in the stream
};

}  // namespace dmgrep
