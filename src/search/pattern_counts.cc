#include "search/pattern_counts.h"

#include <algorithm>

#include "io/value_reader.h"
#include "report/counts.h"
#include "report/sequence_rows.h"

namespace dmgrep {
namespace {

constexpr size_t kBatchEntries = 1024;
constexpr size_t kFreeTotals = 16 * 1024;  // kept outside the budget when that has no room for more
constexpr uint64_t kFreeNameBytes = 64 * kKiB;

}  // namespace

void PatternCounts::Counter::begin_input(uint64_t number) {
  if (counts_.columns_.empty()) return;
  if (number >= width_) throw Error("files were added while they were being counted");
  column_ = number;
}

void PatternCounts::Counter::replace(Entry& entry, uint64_t cell) {
  if (entry.count != 0) evicted_.push_back(entry);
  entry = {0, cell};
  if (evicted_.size() < kBatchEntries) return;
  counts_.absorb(evicted_);
  evicted_.clear();
}

PatternCounts::PatternCounts(const PatternList& list, Budget& budget, Columns columns)
    : list_(list), columns_(std::move(columns)) {
  uint64_t name_bytes = 0;
  for (const auto& name : columns_) name_bytes += sizeof name + (name ? name->size() : 0);
  columns_memory_ = Reservation(budget, name_bytes > kFreeNameBytes ? name_bytes : 0, "the table's columns");
  const size_t wanted = std::max<size_t>(list.size(), 1) * width();
  const size_t fitting = std::min<uint64_t>(wanted, budget.available() / 4 / sizeof(uint64_t));
  totals_ = fitting > kFreeTotals ? Array<uint64_t>(budget, "the patterns' counts", fitting)
                                  : Array<uint64_t>(std::min(wanted, kFreeTotals));
}

PatternCounts::Counter::~Counter() {
  try {
    counts_.absorb(recent_);
    counts_.absorb(evicted_);
  } catch (...) {
    const std::lock_guard lock(counts_.mutex_);
    counts_.failure_ = std::current_exception();
  }
}

void PatternCounts::absorb(std::span<const Entry> entries) {
  const std::lock_guard lock(mutex_);
  for (const Entry& entry : entries) {
    if (entry.cell < totals_.size()) {
      totals_[entry.cell] += entry.count;
    } else if (entry.count != 0) {
      overflow_.append_value(entry);
    }
  }
}

// Cells are asked for in order, so the overflow is read once for each array of totals.
uint64_t PatternCounts::total_of(uint64_t cell) {
  if (cell - first_ >= totals_.size()) {
    first_ = cell;
    std::ranges::fill(totals_, 0);
    for (ValueReader<Entry> entries(overflow_); const Entry* entry = entries.peek(); entries.skip()) {
      const uint64_t place = entry->cell - first_;
      if (place < totals_.size()) totals_[place] += entry->count;
    }
  }
  return totals_[cell - first_];
}

void PatternCounts::write(const Run& run, FunctionRef<bool(PatternId)> is_duplicate) {
  run.progress.finish();
  if (failure_) std::rethrow_exception(failure_);
  Output& output = run.output;
  const bool is_table = run.options.report.format == Format::kTsv;
  if (is_table) {
    write_table_row(
        output, [](TextVisitor visit) { visit("patternName"); },
        [&](size_t column) { write_within_column(output, *columns_[column]); });
  }
  list_.read_labels([&](std::span<const KeyPiece> labels) {
    for (const KeyPiece& label : labels) {
      if (!label.first || is_duplicate(label.pattern)) continue;
      const uint64_t number = index_of(label.pattern) + uint64_t{1};
      const uint64_t cell = index_of(label.pattern) * width();
      const auto text = [&](TextVisitor visit) {
        if (run.options.report.pattern_number) return visit(std::to_string(number));
        label.last ? visit(label.bytes) : list_.visit_label(label.pattern, visit);
      };
      if (is_table) {
        write_table_row(output, text, [&](size_t column) { output.write_number(total_of(cell + column)); });
      } else {
        write_pattern_count(output, run.options.report, total_of(cell), number, text);
      }
    }
  });
}

void PatternCounts::write_table_row(Output& output, TextStream label,
                                    FunctionRef<void(size_t column)> write_cell) const {
  label([&](std::string_view piece) { write_within_column(output, piece); });
  for (size_t column = 0; column < columns_.size(); ++column) {
    if (!columns_[column]) continue;
    output.put('\t');
    write_cell(column);
  }
  output.put('\n');
}

}  // namespace dmgrep
