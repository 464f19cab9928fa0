#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/array.h"
#include "base/budget.h"
#include "driver/run.h"
#include "io/spill_file.h"
#include "match/keys.h"
#include "match/pattern_list.h"

namespace dmgrep {

// How often each pattern was found, for --count-patterns. Counts that do not fit the budget go to disk.
class PatternCounts {
 public:
  // For a table: each input's name, or none if it is left out. Without any, all inputs are counted together.
  using Columns = std::vector<std::optional<std::string>>;

  struct Entry {
    uint64_t count;
    uint64_t cell;  // counts along each pattern's row in turn
  };

  // One thread's share of the counting, which it hands in when it goes.
  class Counter {
   public:
    explicit Counter(PatternCounts& counts) : counts_(counts) {}
    Counter(const Counter&) = delete;
    ~Counter();

    void begin_input(uint64_t number);
    void add(PatternId pattern) {
      Entry& entry = recent_[index_of(pattern) % kSlots];
      const uint64_t cell = index_of(pattern) * width_ + column_;
      if (entry.cell != cell) replace(entry, cell);
      ++entry.count;
    }

   private:
    static constexpr size_t kSlots = 4096;

    void replace(Entry& entry, uint64_t cell);

    PatternCounts& counts_;
    uint64_t width_ = counts_.width();
    uint64_t column_ = 0;
    Array<Entry> recent_{kSlots};
    Array<Entry> evicted_;
  };

  PatternCounts(const PatternList& list, Budget& budget, Columns columns = {});

  // Once all counters are gone, writes a row for each pattern that is neither blank nor a duplicate.
  void write(const Run& run, FunctionRef<bool(PatternId)> is_duplicate);

 private:
  void absorb(std::span<const Entry> entries);
  uint64_t width() const { return std::max<size_t>(columns_.size(), 1); }
  uint64_t total_of(uint64_t cell);
  void write_table_row(Output& output, TextStream label, FunctionRef<void(size_t column)> write_cell) const;

  const PatternList& list_;
  Columns columns_;
  Reservation columns_memory_;
  std::mutex mutex_;
  std::exception_ptr failure_;  // of a counter that went
  uint64_t first_ = 0;          // the cell that totals_ starts with
  Array<uint64_t> totals_;      // of as many cells as fit
  SpillFile overflow_;          // entries for later cells
};

}  // namespace dmgrep
