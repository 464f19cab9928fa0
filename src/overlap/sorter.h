#pragma once

#include <algorithm>
#include <mutex>
#include <vector>

#include "base/range.h"
#include "io/spill_file.h"
#include "io/value_reader.h"

namespace dmgrep {

// Sorts more values than the budget may hold: sorted runs go to a temporary file, and are merged.
template <class T, bool (*kComesFirst)(const T&, const T&)>
class Sorter {
 public:
  static constexpr uint64_t kLeastBytes = 8 * kKiB;

  // A run takes this part of the budget that is left, within bounds. Round choices, not measured.
  explicit Sorter(Budget& budget, uint64_t divisor = 8)
      : memory_(budget, std::clamp(budget.available() / divisor, kLeastBytes, 32 * kMiB), kWhat) {}

  // Safe from any thread.
  void add(const T& value) {
    const std::lock_guard lock(mutex_);
    if (values_.size() == run_length_) spill();
    if (values_.size() == values_.capacity()) values_.reserve(std::min(4 * values_.size() + 16, run_length_));
    values_.push_back(value);
  }

  // Once, after the last add().
  template <class Visit>
  void visit_in_order(Visit visit) {
    if (runs_.size() == 0) {
      std::sort(values_.begin(), values_.end(), Less());
      for (const T& value : values_) visit(value);
      return;
    }
    spill();
    values_.release();  // the readers' pages share its memory
    const uint64_t most_runs = run_length_ * sizeof(T) / kLeastPageBytes;
    uint64_t length = run_length_;
    for (; length * most_runs < runs_.size() / sizeof(T); length *= most_runs) {
      SpillFile longer;
      for (uint64_t begin = 0; begin < runs_.size() / sizeof(T); begin += length * most_runs) {
        merge({begin, begin + length * most_runs}, length,
              [&](const T& value) { longer.append_value(value); });
      }
      runs_ = std::move(longer);
    }
    merge({0, UINT64_MAX}, length, visit);
  }

 private:
  static constexpr const char* kWhat = "sorting the results";
  static constexpr uint64_t kLeastPageBytes = kKiB;

  struct Less {
    bool operator()(const T& one, const T& other) const { return kComesFirst(one, other); }
  };

  // The runs of that length among the `places`.
  template <class Visit>
  void merge(Range places, uint64_t length, Visit visit) const {
    places.end = std::min(places.end, runs_.size() / sizeof(T));
    const size_t page_length = run_length_ / ((places.size() + length - 1) / length);
    std::vector<ValueReader<T>> readers;
    for (uint64_t begin = places.begin; begin < places.end; begin += length)
      readers.emplace_back(runs_, begin, begin + length, page_length);
    merge_sorted(std::move(readers), Less(), visit);
  }

  void spill() {
    std::sort(values_.begin(), values_.end(), Less());
    runs_.append_values<T>(values_);
    values_.clear();
  }

  Reservation memory_;
  size_t run_length_ = memory_.bytes() / sizeof(T);
  std::mutex mutex_;
  Array<T> values_;
  SpillFile runs_;
};

}  // namespace dmgrep
