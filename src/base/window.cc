#include "base/window.h"

#include <algorithm>
#include <cstring>

namespace dmgrep {
namespace {

constexpr size_t kCacheLine = 64;
constexpr size_t kFreeHistory = 4 * kKiB;  // small enough to count as part of the I/O buffer

}  // namespace

// Room for twice the history means that each byte is moved at most once, however small the blocks.
Window::Window(size_t lookbehind, Budget& budget, size_t block_size)
    : lookbehind_(lookbehind),
      block_size_(block_size),
      reservation_(budget, lookbehind > kFreeHistory ? charge_for(lookbehind) : 0, "the window of text"),
      buffer_(charge_for(lookbehind) + block_size + 2 * kBlockPadding + kCacheLine) {
  reset();
}

void Window::reset(uint64_t offset) {
  begin_ = end_ = kBlockPadding;
  offset_ = offset;
}

std::span<char> Window::space() {
  if (end_ + block_size_ + kBlockPadding > buffer_.size()) {
    const size_t kept = std::min(end_ - begin_, lookbehind_);
    begin_ = kBlockPadding + -kept % kCacheLine;  // so that the next block starts on a cache line
    std::memmove(&buffer_[begin_], &buffer_[end_ - kept], kept);
    end_ = begin_ + kept;
  }
  return {&buffer_[end_], block_size_};
}

Block Window::commit(size_t size, bool last) {
  const Block block{&buffer_[end_], size, offset_, end_ - begin_, last};
  end_ += size;
  offset_ += size;
  return block;
}

}  // namespace dmgrep
