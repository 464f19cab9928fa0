#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <type_traits>

#include "base/error.h"
#include "base/range.h"
#include "base/text.h"

namespace dmgrep {

// A stream of bytes.
class Source {
 public:
  virtual ~Source() = default;

  // Returns as soon as any bytes are there, and 0 at the end; `buffer` must not be empty.
  // Throws only after all the bytes before the damage have been delivered.
  virtual size_t read(std::span<char> buffer) = 0;
  // True when read() might wait for another program, so that pending output should be flushed first.
  virtual bool would_block() const { return false; }
  // Whether read() can go on with bytes that it has already taken from the file or pipe. Never waits.
  virtual bool holds_bytes() { return false; }
};

// Reads until `buffer` is full or the source ends.
size_t read_fully(Source& source, std::span<char> buffer);

// Counts the bytes of another source, and ends after `limit` of them.
class CountedSource : public Source {
 public:
  explicit CountedSource(Source& source, uint64_t limit = UINT64_MAX) : source_(source), limit_(limit) {}

  size_t read(std::span<char> buffer) override;
  uint64_t count() const { return count_; }

 private:
  Source& source_;
  uint64_t limit_;
  uint64_t count_ = 0;
};

// Bytes that can be read in any order, from any thread.
class Storage {
 public:
  virtual ~Storage() = default;

  virtual uint64_t size() const = 0;
  // Fills `buffer`, or as much of it as lies before size().
  virtual size_t read_at(uint64_t offset, std::span<char> buffer) const = 0;

  template <class T>
  T value_at(uint64_t offset) const {
    T value{};
    read_at(offset, {reinterpret_cast<char*>(&value), sizeof value});
    return value;
  }

  // For a storage that is an array of T. `first` counts values.
  template <class T>
  void read_values(uint64_t first, std::span<T> values) const {
    read_at(first * sizeof(T), {reinterpret_cast<char*>(values.data()), values.size_bytes()});
  }
};

// Passes a stretch of a storage on, a few KiB at a time.
void visit_blocks(const Storage& storage, Range range, TextVisitor visit);

// What Storage::value_at() reads back.
template <class T>
std::string_view bytes_of(const T& value) {
  static_assert(std::is_trivially_copyable_v<T>);
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

// A stretch of a storage, which must outlive it.
class Slice : public Storage {
 public:
  Slice(const Storage& whole, uint64_t begin, uint64_t end)
      : whole_(whole), begin_(begin), size_(end - begin) {}

  uint64_t size() const override { return size_; }
  size_t read_at(uint64_t offset, std::span<char> buffer) const override;

 private:
  const Storage& whole_;
  uint64_t begin_;
  uint64_t size_;
};

// Streams a stretch of a storage, which must outlive it.
class RangeSource : public Source {
 public:
  explicit RangeSource(const Storage& storage, uint64_t begin = 0, uint64_t end = UINT64_MAX)
      : storage_(storage), position_(begin), end_(end) {}

  size_t read(std::span<char> buffer) override;
  uint64_t position() const { return position_; }

 private:
  const Storage& storage_;
  uint64_t position_;
  uint64_t end_;
};

}  // namespace dmgrep
