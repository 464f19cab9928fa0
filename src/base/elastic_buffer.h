#pragma once

#include "base/array.h"
#include "base/window.h"

namespace dmgrep {

// A buffer that is free of charge at its usual size, and is charged for what it grows beyond that. It is
// padded as a block is.
class ElasticBuffer {
 public:
  // `what` must be a literal.
  ElasticBuffer(size_t free_bytes, Budget& budget, const char* what)
      : free_bytes_(free_bytes), budget_(budget), what_(what) {}

  char* data() const { return data_; }
  size_t size() const { return size_; }

  // Keeps the contents, but may move them. Throws BudgetExceeded, and then changes nothing.
  void grow_to(size_t size) {
    if (size <= size_ && data_ != nullptr) return;
    // Some room to spare, as growing may copy all the contents.
    const size_t ample = size_ + std::min<uint64_t>(size_ / 4, budget_.available() / 8);
    resize(std::max({size, free_bytes_, ample}));
  }
  // Keeps `size` bytes of the contents.
  void shrink_to(size_t size) {
    if (size <= free_bytes_ && size_ > free_bytes_) resize(free_bytes_);
  }

  ElasticBuffer(const ElasticBuffer&) = delete;
  ~ElasticBuffer() { budget_.release(charge_for(size_)); }

 private:
  uint64_t charge_for(size_t size) const { return std::max(size, free_bytes_) - free_bytes_; }

  void resize(size_t size) {
    if (size > size_) budget_.charge(charge_for(size) - charge_for(size_), what_);
    if (size < size_) budget_.release(charge_for(size_) - charge_for(size));
    size_ = size;
    region_.resize(size + 2 * kBlockPadding);
    data_ = static_cast<char*>(region_.data()) + kBlockPadding;
  }

  size_t free_bytes_;
  Budget& budget_;
  const char* what_;
  Region region_;
  char* data_ = nullptr;
  size_t size_ = 0;
};

}  // namespace dmgrep
