#pragma once

#include <cassert>
#include <cstdint>
#include <numeric>
#include <span>

#include "base/array.h"

namespace dmgrep {

// A list for each key from 0 up, with all the values in one array ("compressed sparse rows").
template <class T>
class KeyedLists {
 public:
  KeyedLists() = default;
  // `visit_all(add)` must call `add(key, value)` for each value. It runs twice, to count and then to fill.
  // Lists are filled from their ends, so the value that is added last comes first.
  template <class VisitAll>
  KeyedLists(size_t key_count, Budget& budget, const char* what, VisitAll visit_all)
      : starts_(budget, what, key_count + 1), values_(budget, what) {
    visit_all([this](size_t key, T /*value*/) {
      assert(key < size());
      ++starts_[key];
    });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    values_.resize(starts_.back());
    visit_all([this](size_t key, T value) { values_[--starts_[key]] = value; });
  }

  size_t size() const { return starts_.size() - 1; }
  uint64_t bytes() const { return starts_.bytes() + values_.bytes(); }
  std::span<T> operator[](size_t key) {
    return {values_.data() + starts_[key], values_.data() + starts_[key + 1]};
  }
  std::span<const T> operator[](size_t key) const {
    return {values_.data() + starts_[key], values_.data() + starts_[key + 1]};
  }

 private:
  Array<uint32_t> starts_;
  Array<T> values_;
};

}  // namespace dmgrep
