#include "overlap/collection/pair_sorter.h"

#include <algorithm>
#include <tuple>

namespace dmgrep {
namespace {

constexpr const char* kSortingMemory = "sorting the pairs";
constexpr uint64_t kLeastRunBytes = 32 * kKiB;
constexpr uint64_t kMostRunBytes = 32 * kMiB;

bool comes_first(const Pair& one, const Pair& other) {
  return std::tuple(other.shares.highest(), one.file, one.other) <
         std::tuple(one.shares.highest(), other.file, other.other);
}

// A run that is being merged: what is in memory, and what is still in the file.
struct Run {
  Pair* buffer;
  Pair* next;
  Pair* end;
  Range unread;  // counted in pairs
};

}  // namespace

PairSorter::PairSorter(Budget& budget)
    : budget_(budget),
      run_length_(std::clamp(budget.available() / 8, kLeastRunBytes, kMostRunBytes) / sizeof(Pair)),
      pairs_(budget, kSortingMemory) {
  pairs_.reserve(run_length_);
}

void PairSorter::add(const Pair& pair) {
  const std::lock_guard lock(mutex_);
  if (pairs_.size() == run_length_) spill();
  pairs_.push_back(pair);
}

void PairSorter::spill() {
  std::sort(pairs_.begin(), pairs_.end(), comes_first);
  runs_.append({reinterpret_cast<const char*>(pairs_.data()), pairs_.size() * sizeof(Pair)});
  pairs_.clear();
}

void PairSorter::visit_in_order(FunctionRef<void(const Pair&)> visit) {
  if (runs_.size() != 0) {
    spill();
    return merge_runs(visit);
  }
  std::sort(pairs_.begin(), pairs_.end(), comes_first);
  for (const Pair& pair : pairs_) visit(pair);
}

void PairSorter::merge_runs(FunctionRef<void(const Pair&)> visit) {
  const uint64_t total = runs_.size() / sizeof(Pair);
  Array<Run> heap(budget_, kSortingMemory, (total + run_length_ - 1) / run_length_);
  const size_t buffer_length = std::max<size_t>(run_length_ / heap.size(), 1);
  pairs_.resize(buffer_length * heap.size());
  const auto refill = [&](Run& run) {
    const uint64_t count = std::min<uint64_t>(buffer_length, run.unread.size());
    runs_.read_at(run.unread.begin * sizeof(Pair),
                  {reinterpret_cast<char*>(run.buffer), count * sizeof(Pair)});
    run = {run.buffer, run.buffer, run.buffer + count, {run.unread.begin + count, run.unread.end}};
    return count != 0;
  };
  for (size_t i = 0; i < heap.size(); ++i) {
    heap[i].buffer = &pairs_[i * buffer_length];
    heap[i].unread = {i * run_length_, std::min<uint64_t>((i + 1) * run_length_, total)};
    refill(heap[i]);
  }
  const auto comes_later = [](const Run& one, const Run& other) {
    return comes_first(*other.next, *one.next);
  };
  std::ranges::make_heap(heap, comes_later);
  while (!heap.empty()) {
    std::ranges::pop_heap(heap, comes_later);
    Run& run = heap.back();
    visit(*run.next);
    if (++run.next != run.end || refill(run)) {
      std::ranges::push_heap(heap, comes_later);
    } else {
      heap.pop_back();
    }
  }
}

}  // namespace dmgrep
