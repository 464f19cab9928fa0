#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

#include "base/budget.h"

namespace dmgrep {

// Zeroed memory charged to a budget. Large regions come straight from the kernel, so that they
// grow without a copy and leave the resident set when freed.
class Region {
 public:
  Region() = default;
  // A null `budget` is for buffers of a fixed size. `what` must be a literal.
  Region(Budget* budget, const char* what) : budget_(budget), what_(what) {}
  Region(Region&& other) noexcept { *this = std::move(other); }
  Region& operator=(Region&& other) noexcept;
  ~Region();

  // Keeps the contents that fit. Throws BudgetExceeded or std::bad_alloc, and then changes nothing.
  void resize(size_t bytes);
  void* data() const { return data_; }
  size_t size() const { return size_; }
  const Budget* budget() const { return budget_; }

 private:
  Budget* budget_ = nullptr;
  const char* what_ = "";
  void* data_ = nullptr;
  size_t size_ = 0;
};

// A vector of plain values within a budget. Elements start as zero bytes.
template <class T>
class Array {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Array() = default;
  Array(Budget& budget, const char* what, size_t size = 0) : region_(&budget, what) { resize(size); }
  // Outside the budget: only for sizes that depend on neither the list nor the input.
  explicit Array(size_t size) { resize(size); }
  Array(Array&& other) noexcept { *this = std::move(other); }
  Array& operator=(Array&& other) noexcept {
    region_ = std::move(other.region_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Array() = default;

  T* data() { return static_cast<T*>(region_.data()); }
  const T* data() const { return static_cast<const T*>(region_.data()); }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  size_t capacity() const { return region_.size() / sizeof(T); }
  size_t bytes() const { return region_.size(); }
  T& operator[](size_t index) { return data()[index]; }
  const T& operator[](size_t index) const { return data()[index]; }
  T* begin() { return data(); }
  T* end() { return data() + size_; }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size_; }
  T& back() { return data()[size_ - 1]; }
  const T& back() const { return data()[size_ - 1]; }

  void reserve(size_t count) {
    if (count > capacity()) region_.resize(count * sizeof(T));
  }
  void resize(size_t count) {
    if (count > size_) std::fill(bytes_at(size_), bytes_at(std::min(count, capacity())), char{0});
    reserve(count);
    size_ = count;
  }
  void push_back(T value) {
    if ((size_ + 1) * sizeof(T) > region_.size()) grow(size_ + 1);
    data()[size_++] = value;
  }
  void append(std::span<const T> values) {
    if (size_ + values.size() > capacity()) grow(size_ + values.size());
    std::copy(values.begin(), values.end(), end());
    size_ += values.size();
  }
  void pop_back() { --size_; }
  void clear() { size_ = 0; }
  void shrink_to_fit() { region_.resize(size_ * sizeof(T)); }
  // Empties the array and gives its memory back.
  void release() {
    clear();
    shrink_to_fit();
  }

 private:
  char* bytes_at(size_t index) { return static_cast<char*>(region_.data()) + index * sizeof(T); }

  // Spare room never takes more than a quarter of what the budget has left.
  void grow(size_t count) {
    size_t spare = count / 2 + 8;
    if (const Budget* budget = region_.budget()) {
      spare = std::min<size_t>(spare, budget->available() / 4 / sizeof(T));
    }
    reserve(std::max(count, capacity() + spare));
  }

  Region region_;
  size_t size_ = 0;
};

}  // namespace dmgrep
