#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "io/spill_file.h"

namespace dmgrep {

// The latest stretch of a stream of bytes, on disk if it is long. Bytes go to the newer of two files, and the
// older one is let go as soon as none of it is wanted, so an endless stream does not fill the disk.
class SpillQueue {
 public:
  // Holds up to twice `buffer_size` in memory, which is not charged to any budget.
  explicit SpillQueue(size_t buffer_size = SpillFile::kDefaultBufferSize)
      : older_(buffer_size), newer_(buffer_size) {}

  uint64_t end() const { return newer_begin_ + newer_.size(); }
  void append(std::string_view bytes) { newer_.append(bytes); }

  // Empties the queue; the next byte has this offset.
  void restart(uint64_t offset) {
    older_.clear();
    newer_.clear();
    newer_begin_ = offset;
  }

  void drop_before(uint64_t offset) {
    if (offset >= end()) return restart(offset);
    if (offset < newer_begin_) return;
    newer_begin_ = end();
    std::swap(older_, newer_);
    newer_.clear();
  }

  // Reads at least one byte if `offset` has not been dropped and is before end().
  size_t read_some(uint64_t offset, std::span<char> buffer) const {
    if (offset >= newer_begin_) return newer_.read_at(offset - newer_begin_, buffer);
    return older_.read_at(older_.size() - (newer_begin_ - offset), buffer);
  }

 private:
  SpillFile older_;
  SpillFile newer_;
  uint64_t newer_begin_ = 0;
};

// A first-in, first-out queue of plain values that takes constant memory.
template <class T>
class SpilledValues {
 public:
  bool empty() const { return next_ == batch_.size() && unread_ == bytes_.end(); }

  void push(const T& value) {
    if (empty()) clear_batch();
    if (unread_ == bytes_.end() && batch_.size() < kBatch) return batch_.push_back(value);
    bytes_.append({reinterpret_cast<const char*>(&value), sizeof value});
  }

  const T& front() {
    if (next_ == batch_.size()) read_batch();
    return batch_[next_];
  }
  // Only after front().
  void pop() { ++next_; }

  void clear() {
    clear_batch();
    bytes_.restart(unread_ = 0);
  }

 private:
  static constexpr size_t kBatch = 512;

  void clear_batch() {
    batch_.clear();
    next_ = 0;
  }

  void read_batch() {
    batch_.resize(kBatch);
    const size_t count =
        bytes_.read_some(unread_, {reinterpret_cast<char*>(batch_.data()), kBatch * sizeof(T)});
    batch_.resize(count / sizeof(T));
    next_ = 0;
    bytes_.drop_before(unread_ += count);
  }

  Array<T> batch_;  // the oldest values
  size_t next_ = 0;
  SpillQueue bytes_;  // the rest, from unread_ on
  uint64_t unread_ = 0;
};

}  // namespace dmgrep
