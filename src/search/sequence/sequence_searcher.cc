// Parsing cannot begin in the middle of a FASTQ file, but it is quick. So one thread reads, parses and writes
// an input and, if that is long and there are threads to spare, hands copies of its blocks to them as jobs.

#include "search/sequence/sequence_searcher.h"

#include <algorithm>
#include <vector>

#include "driver/driver.h"
#include "run/job_queue.h"
#include "search/sequence/record_selector.h"
#include "search/sequence/text_check.h"

namespace dmgrep {
namespace {

constexpr uint64_t kLettersWorthThreads = kMiB;
// Enough that a helper finds work while the reading thread is busy with a block of its own.
constexpr size_t kJobsPerHelper = 4;
// The file's text, its letters as spelled and as folded, a circle's, each a block or two; and the records.
constexpr uint64_t kFeedBufferBytes = 10 * Window::kBlockSize;
constexpr uint64_t kHelperBytes = 512 * kKiB;   // a stack, and a searcher's buffers
constexpr uint64_t kMostHeldBytes = 32 * kMiB;  // of rows, for each job

using Searchers = std::vector<std::unique_ptr<LetterSearcher>>;

// A copy of a block that stands alone, and what is found in it.
class LetterJob : public Job {
 public:
  // Letters twice over with their seams and flanks, the file's text, the records, findings and a buffer of
  // rows.
  static constexpr uint64_t kBytes = 928 * kKiB;

  LetterJob(const SequencePlan& plan, const Searchers& searchers, size_t held_bytes)
      : rows(held_bytes), plan_(plan), searchers_(searchers) {}

  void copy(const LetterBlock& block) {
    batch = *block.batch;
    batch.text = text_ = plan_.goal == SequencePlan::Goal::kRecords ? batch.text : std::string_view();
    const Block& letters = block.letters;
    const uint64_t from = letters.offset - block.seam;
    block_ = block;
    block_.batch = &batch;
    block_.earlier_letters = nullptr;
    block_.letters = copy_from(letters, from, letters_).slice(letters.offset, letters.end());
    if (!plan_.shows_letters()) return;
    const uint64_t oldest = block.spelled.offset - block.spelled.history;
    block_.spelled =
        copy_from(block.spelled, std::max(oldest, from - std::min(from, plan_.flank())), spelled_);
  }

  RecordBatch batch;
  LetterFindings findings;
  HeldOutput rows;

 private:
  static Block copy_from(const Block& block, uint64_t from, std::vector<char>& buffer) {
    const size_t size = block.end() - from;
    buffer.resize(std::max(buffer.size(), size + 2 * kBlockPadding));
    std::copy_n(block.at(from), size, &buffer[kBlockPadding]);
    return {&buffer[kBlockPadding], size, from, 0, block.last};
  }

  void run(unsigned worker) override {
    findings = {};
    searchers_[worker]->restart();
    findings = searchers_[worker]->search(block_, plan_.limit, rows);
  }

  const SequencePlan& plan_;
  const Searchers& searchers_;
  LetterBlock block_;
  std::string text_;
  std::vector<char> letters_;
  std::vector<char> spelled_;
};

// The search of one section.
class SectionSearch {
 public:
  SectionSearch(const Run& run, const SequencePlan& plan, Searchers& searchers, Section& section,
                Findings& findings)
      : run_(run),
        plan_(plan),
        searchers_(searchers),
        section_(section),
        findings_(findings),
        selector_(plan, section, run.budget, findings.count),
        feed_(plan, section, run.budget),
        text_check_(plan, section.input().name()) {}
  SectionSearch(const SectionSearch&) = delete;

  ~SectionSearch() {
    queue_.reset();
    searchers_.resize(1);
  }

  void search() {
    searchers_[0]->open(section_);
    while (const LetterBlock* block = next_block()) {
      if (section_.begin == 0) text_check_.look_at(*block, findings_);
      if (!search(*block)) return;
    }
    take_jobs_until(0);
  }

 private:
  // What is under way comes out before a wait for a slow pipe, and before an error.
  const LetterBlock* next_block() {
    if (queue_ && feed_.would_block() && !take_jobs_until(0)) return nullptr;
    try {
      return feed_.next();
    } catch (const InputError&) {
      if (take_jobs_until(0)) throw;
      return nullptr;
    }
  }

  // These return whether more is wanted.
  bool search(const LetterBlock& block) {
    letters_alone_ += block.letters.size;
    if (!queue_ && block.stands_alone && letters_alone_ > kLettersWorthThreads) add_helpers();
    if (!queue_ || !block.stands_alone) {
      return take_jobs_until(0) &&
             take(*block.batch, searchers_[0]->search(block, wanted(), section_.output()));
    }
    if (!take_jobs_until(kJobsPerHelper * (searchers_.size() - 1) - 1)) return false;
    if (spare_jobs_.empty())
      spare_jobs_.push_back(std::make_unique<LetterJob>(plan_, searchers_, held_bytes_));
    spare_jobs_.back()->copy(block);
    queue_->submit(std::move(spare_jobs_.back()));
    spare_jobs_.pop_back();
    return true;
  }

  bool take_jobs_until(size_t left) {
    while (queue_ && wanted() != 0 && (queue_->size() > left || queue_->has_stopped())) {
      LetterJob& job = *spare_jobs_.emplace_back(queue_->take<LetterJob>());
      job.rows.move_to(section_.output());
      if (plan_.report->line_buffered) section_.output().flush();
      take(job.batch, job.findings);
    }
    return wanted() != 0;
  }

  bool take(const RecordBatch& batch, const LetterFindings& found) {
    if (plan_.selects_records()) selector_.take(batch, found);
    findings_.count += std::min(found.hits, wanted());
    return wanted() != 0;
  }

  uint64_t wanted() const { return plan_.limit - findings_.count; }

  // Helpers take at most half of what is left of the budget once every thread has a scanner.
  void add_helpers() {
    using enum SequencePlan::Goal;
    letters_alone_ = 0;
    // A helper cannot tell which hit is the last.
    if ((plan_.goal == kRows || plan_.goal == kCountPatterns) && plan_.limit != UINT64_MAX) return;
    const auto bytes_each = [this] {
      return kHelperBytes + kJobsPerHelper * (LetterJob::kBytes + held_bytes_);
    };
    const uint64_t room = run_.budget.available() / 2;
    held_bytes_ = 0;
    const auto count = std::min<uint64_t>(section_.spare_threads(),
                                          room / (bytes_each() + 2 * plan_.matcher->scanner_bytes()));
    if (count == 0) return;
    if (plan_.goal == kRows) held_bytes_ = std::min(room / count / 4 / kJobsPerHelper, kMostHeldBytes);
    try {
      Reservation memory(run_.budget, count * bytes_each(), "threads");
      while (searchers_.size() <= count)
        searchers_.emplace_back(std::make_unique<LetterSearcher>(plan_, run_.budget))->open(section_);
      helper_memory_ = std::move(memory);
    } catch (const BudgetExceeded&) {
      return searchers_.resize(1);  // another input took the room first
    }
    queue_.emplace(run_.threads);
    while (queue_->workers() < searchers_.size() && queue_->add_helper()) continue;
  }

  const Run& run_;
  const SequencePlan& plan_;
  Searchers& searchers_;  // by worker; the first outlives the section
  Section& section_;
  Findings& findings_;
  RecordSelector selector_;
  LetterFeed feed_;
  TextCheck text_check_;
  uint64_t letters_alone_ = 0;  // since helpers were last asked for
  uint64_t held_bytes_ = 0;
  Reservation helper_memory_;
  std::vector<std::unique_ptr<LetterJob>> spare_jobs_;
  std::optional<JobQueue> queue_;
};

}  // namespace

Outcome search_sequence_inputs(const Run& run, Inputs& inputs, DriverSettings settings,
                               const SequencePlan& plan) {
  // A section is read from the start of its file, so only shards are worth cutting one for.
  settings.cuts_for_threads = false;
  settings.searcher_bytes = plan.matcher->bytes_to_scan() + LetterFeed::charge_for(plan);
  settings.searcher_buffer_bytes = kFeedBufferBytes;
  settings.searcher_grows = plan.expressions;
  return search_inputs(run, inputs, settings, [&] {
    Searchers searchers;
    searchers.push_back(std::make_unique<LetterSearcher>(plan, run.budget));
    return searcher_of([&, own = std::move(searchers)](Section& section, Findings& findings) mutable {
      try {
        if (plan.limit != 0) SectionSearch(run, plan, own, section, findings).search();
      } catch (const InputError&) {
        // A pass leaves a malformed record to the search proper, which meets it at the same place.
        if (!settings.is_pass) throw;
      }
    });
  });
}

}  // namespace dmgrep
