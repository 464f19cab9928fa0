#include "overlap/pair/prepared_file.h"

#include "overlap/pair/stored_comparison.h"
#include "overlap/parts/part_finder.h"
#include "run/job_queue.h"

namespace dmgrep {
namespace {

// Round choices, not measured.
constexpr uint64_t kSmallestThreadedPair = kMiB;  // each file
constexpr uint64_t kLargestThreadedOther = 256 * kMiB;
constexpr uint64_t kSmallestSievedFile = 256 * kKiB;
constexpr uint64_t kAssumedPipeSize = 4 * kMiB;  // only the speed depends on it

class ProgressSource : public Source {
 public:
  ProgressSource(Input& input, Progress& progress) : input_(input), progress_(progress) {}

  size_t read(std::span<char> buffer) override {
    const size_t count = input_.read(buffer);
    progress_.advance(input_.raw_position() - std::exchange(shown_, input_.raw_position()));
    return count;
  }

 private:
  Input& input_;
  Progress& progress_;
  uint64_t shown_ = 0;
};

}  // namespace

PreparedFile::PreparedFile(Input& input, const ComparisonRules& rules, Wanted wanted, const Others& others,
                           const Run& run)
    : run_(run) {
  run.budget.require(least_memory_for(input.raw_size(), rules, wanted.all_occurrences),
                     input.name() + ": indexing it");
  if (is_worth_sharing(input.raw_size(), wanted, others)) {
    read_side_by_side(input, rules, wanted.detail, others);
  } else {
    read_file(input, rules, wanted.detail);
    const uint64_t size = file_->text().segments.total();
    const bool sieves = size >= kSmallestSievedFile &&
                        is_worth_sieving(size, others.size.value_or(size), rules) && others.are_plain();
    if (!rules.max_gap && !sieves) {
      whole_ = IndexedPart::of_whole(file_->text(), rules.min_length, wanted.all_occurrences,
                                     others.size.value_or(kAssumedPipeSize), run.progress, run.budget);
    }
    if (whole_ == nullptr)
      others.store(others_.emplace(others.count, others.size.value_or(0), rules, run.budget), run);
  }

  if (others_) {
    const bool is_short_of_memory = !fits_in_one_part(*file_, wanted.all_occurrences, run.budget);
    if (is_short_of_memory) file_->move_to_disk();
    others_->finish(is_short_of_memory);
    found_.emplace(compare_stored({file_->text(), others_->text(), others_->extents(), false,
                                   wanted.all_occurrences, others_->are_damaged()},
                                  rules, run));
  } else if (wanted.combined_share) {
    combined_.reset(new CombinedCoverage{{}, {whole_->repeats(), run.budget}});
  }
  const uint64_t places =
      whole_ && wanted.all_occurrences ? whole_->index().text().size() * sizeof(uint32_t) : 0;
  const uint64_t spare = run.budget.available() - std::min(run.budget.available(), comparer_bytes() + places);
  document_memory_ = spare / 2 / std::clamp<uint64_t>(others.count, 1, run.threads.limit());
}

// Among threads. An OTHER much larger than FILE is not stored for their sake, unless it takes little memory.
bool PreparedFile::is_worth_sharing(uint64_t file_size, Wanted wanted, const Others& others) const {
  if (run_.threads.limit() == 1 || others.count != 1 || wanted.first_chunk_only) return false;
  const uint64_t size = others.size.value_or(0);
  const uint64_t in_memory =
      std::min(StoredOthers::memory_within(run_.budget), std::max(kLargestThreadedOther, 4 * file_size));
  return std::min(file_size, size) >= kSmallestThreadedPair &&
         size <= std::max(file_size + file_size / 8, in_memory) && others.are_plain();
}

void PreparedFile::read_file(Input& input, const ComparisonRules& rules, Document::Detail detail) {
  run_.progress.begin("reading", input.raw_size());
  ProgressSource source(input, run_.progress);
  file_.emplace(source, input.name(), input.raw_size(), rules, detail, run_.budget);
}

void PreparedFile::read_side_by_side(Input& input, const ComparisonRules& rules, Document::Detail detail,
                                     const Others& others) {
  others_.emplace(others.count, others.size.value_or(0), rules, run_.budget);
  Progress silent;
  JobQueue queue(run_.threads);
  queue.add_helper();
  queue.submit(job_of([&](unsigned /*worker*/) { read_file(input, rules, detail); }));
  queue.submit(job_of([&](unsigned /*worker*/) {
    others.store(*others_, {run_.options, run_.budget, run_.threads, silent, run_.output});
  }));
  while (queue.take()) continue;
}

std::unique_ptr<Comparer> PreparedFile::make_comparer() {
  return found_ ? replaying_comparer(*file_, *others_, *found_)
                : streaming_comparer(*file_, *whole_, combined_.get(), run_.budget);
}

double PreparedFile::combined_share() {
  return percentage(found_ ? found_->in_file_by_any : combined_->coverage.measure(), file_->length());
}

}  // namespace dmgrep
