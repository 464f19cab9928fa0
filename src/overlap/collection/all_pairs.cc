#include "overlap/collection/all_pairs.h"

#include <vector>

#include "overlap/collection/pair_finder.h"
#include "overlap/collection/pair_sorter.h"
#include "overlap/collection/stored_pairs.h"
#include "overlap/index/winnower.h"
#include "overlap/memory_needs.h"
#include "run/job_queue.h"

namespace dmgrep {
namespace {

constexpr uint64_t kChainingBytes = 64 * kMiB;  // for the pieces of one thread; a round choice

// What one thread's PairFinder can take.
uint64_t finder_bytes(CollectionSize size, const ComparisonRules& rules, uint64_t failed_with = 0) {
  const uint64_t marks = (size.bytes / kCellSize + size.documents * Collection::kCellsPerPage) / 8;
  return marks + 16 * size.documents + 2 * size.largest +
         index_bytes_to_ask(size.largest, rules, failed_with);
}

// More threads must never be why a run does not fit, so each is allowed the worst case.
unsigned threads_that_fit(const Collection& collection, unsigned wanted, const Budget& budget) {
  CollectionSize size;
  for (uint32_t number = 0; number < collection.size(); ++number)
    size.add(collection.member(number).form.size());
  const uint64_t each = finder_bytes(size, collection.rules()) + SuffixVector::most_box_bytes(size.largest) +
                        (collection.rules().max_gap ? kChainingBytes : 0);
  return std::max<uint64_t>(std::min<uint64_t>({wanted, budget.available() / each, size.documents / 2}), 1);
}

// One thread's means of finding the pairs of one FILE after another.
class PairWorker {
 public:
  // Of several, each has its part of the budget, and no threads to help it.
  PairWorker(const Collection& collection, double min_share, const Run& run, uint64_t memory, bool is_alone)
      : collection_(collection),
        min_share_(min_share),
        budget_(memory, run.budget),
        run_{run.options, budget_, is_alone ? run.threads : no_helpers_, silent_, run.output} {
    if (collection.has_lists()) finder_.emplace(collection, min_share, budget_);
  }

  void find(uint32_t file, FunctionRef<void(const Pair&)> sink) {
    rest_.clear();
    if (finder_) finder_->find(file, rest_, sink);
    for (uint32_t other = file + 1; !finder_ && other < collection_.size(); ++other) rest_.push_back(other);
    work_.add(compare_stored_pairs(collection_, file, rest_, min_share_, run_, sink));
  }

  void add_work_to(PairWork& total) const {
    total.add(work_);
    if (finder_) total.add(finder_->work());
  }

 private:
  const Collection& collection_;
  double min_share_;
  Budget budget_;
  ThreadPool no_helpers_{1};
  Progress silent_;
  Run run_;
  std::optional<PairFinder> finder_;
  Array<uint32_t> rest_{budget_, Collection::kMemory};  // that the finder leaves
  PairWork work_;
};

// The workers' memory is free again when this returns.
PairWork compare_documents(const Collection& collection, double min_share, const Run& run,
                           PairSorter& sorter) {
  constexpr size_t kMostJobsAhead = 4096;  // so many that one long document holds no thread up
  std::vector<std::optional<PairWorker>> workers(
      threads_that_fit(collection, run.threads.limit(), run.budget));
  const uint64_t memory = run.budget.available() / workers.size();
  {
    JobQueue queue(run.threads);
    while (queue.workers() < workers.size() && queue.add_helper()) continue;
    for (uint64_t file = run.options.shard.index; file < collection.input_count() && !queue.has_stopped();
         file += run.options.shard.count) {
      queue.submit(job_of([&, file](unsigned number) {
        std::optional<PairWorker>& worker = workers[number];
        (worker ? *worker : worker.emplace(collection, min_share, run, memory, workers.size() == 1))
            .find(file, [&](const Pair& pair) {
              sorter.add(pair);
              if (run.options.report.tally == Tally::kQuiet) queue.stop();
            });
        run.progress.advance(collection.member(file).form.size());
      }));
      if (queue.size() >= kMostJobsAhead) queue.take();
    }
    while (queue.take()) continue;
  }
  PairWork total;
  for (const std::optional<PairWorker>& worker : workers) {
    if (worker) worker->add_work_to(total);
  }
  return total;
}

}  // namespace

PairWork find_all_pairs(const Collection& collection, double min_share, const Run& run,
                        FunctionRef<void(const Pair&)> visit) {
  uint64_t bytes = 0;
  for (uint64_t file = run.options.shard.index; file < collection.input_count();
       file += run.options.shard.count) {
    bytes += collection.member(file).form.size();
  }
  run.progress.begin("comparing", bytes);
  PairSorter sorter(run.budget);
  const PairWork work = compare_documents(collection, min_share, run, sorter);
  run.progress.finish();
  sorter.visit_in_order(visit);
  return work;
}

double estimate_paired_fraction(const Collection& collection, Budget& budget) {
  constexpr uint64_t kMostTried = 32;  // a round choice
  const uint64_t inputs = collection.input_count();
  const uint64_t tried = std::min(inputs, kMostTried);
  Array<bool> is_partner(budget, Collection::kMemory, collection.size());
  uint64_t partners = 0;
  uint64_t later = 0;
  for (uint64_t turn = 0; turn < tried; ++turn) {
    const uint32_t file = (2 * turn + 1) * inputs / (2 * tried);
    std::ranges::fill(is_partner, false);
    for (const uint32_t list : collection.lists_of(file)) {
      for (const uint32_t* cell = collection.cells(list); *cell != Collection::kNoCell; ++cell)
        is_partner[collection.owner(*cell)] = true;
    }
    partners += std::count(is_partner.begin() + file + 1, is_partner.end(), true);
    later += collection.size() - file - 1;
  }
  return percentage(partners, later) / 100;
}

uint64_t collection_bytes_to_ask(CollectionSize size, const ComparisonRules& rules,
                                 std::optional<uint32_t> common_above, uint64_t failed_with) {
  const uint64_t strands = rules.strands == Strands::kForward ? 1 : 2;
  const uint64_t gap = Winnower(rules.min_length).mean_gap();
  // A shared sample is a cell, a list and half the end of a list.
  const uint64_t lists = 10 * strands * size.bytes / gap + 80 * size.documents;
  const uint64_t loading = (1 + strands) * size.largest + 2 * sizeof(Sample) * strands * size.largest / gap;
  const uint64_t held =
      lists + (common_above ? CommonText::bytes_to_ask(size.bytes, *common_above, rules) : 0);

  const uint64_t ordinary = with_growth_room(held + std::max(loading, finder_bytes(size, rules)));
  if (ordinary > failed_with) return ordinary;
  return with_growth_room(held + std::max(loading, finder_bytes(size, rules, failed_with)));
}

}  // namespace dmgrep
