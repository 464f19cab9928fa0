// The archive is cut, at the ends of frames, into jobs. Each worker takes the next job and decodes it into
// that job's queue of chunks; the reader empties the queues in order. Queues are bounded, so a frame may
// expand to any size. Where no more cuts can be found, the rest of the archive is the last job, and so an
// ordinary archive is simply decoded one step ahead of the reader.

#include "io/compression/threaded_decompressor.h"

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "io/compression/decompressor.h"

namespace dmgrep {
namespace {

constexpr size_t kChunkSize = 128 * kKiB;
// The job being read need only stay ahead, and its chunks should stay in the cache.
constexpr size_t kFrontChunks = 6;
// A later job should fit whole: this is twice a frame of pzstd at its default level.
constexpr size_t kLaterChunks = 128;
// Compressed bytes per job: enough to make setting up a decoder negligible.
constexpr uint64_t kJobSize = 512 * kKiB;
constexpr uint64_t kBytesPerWorker = WindowMemory::kAllowance + (kLaterChunks + 4) * kChunkSize;
// More workers than this outrun any search.
constexpr unsigned kMaxWorkers = 8;
// Speed may take only this fraction of what the budget has left; the search may need the rest.
constexpr unsigned kBudgetDivisor = 4;

struct Chunk {
  std::unique_ptr<char[]> bytes;
  size_t size = 0;
  uint64_t archive_position = 0;
};

struct Job {
  std::unique_ptr<Decompressor> decompressor;
  const RangeSource* range = nullptr;  // owned by the decompressor
  std::deque<Chunk> chunks;
  bool taken = false;
  bool done = false;
  std::exception_ptr failure;
};

class ThreadedDecompressor : public Source {
 public:
  ThreadedDecompressor(const Compression& format, const Storage& archive, std::string name, Budget& budget,
                       std::atomic<uint64_t>& position)
      : format_(format), archive_(archive), name_(std::move(name)), budget_(budget), position_(position) {}

  ~ThreadedDecompressor() override {
    change([this] { stopping_ = true; });
    for (std::thread& worker : workers_) worker.join();
  }

  bool start(unsigned threads) {
    const uint64_t affordable = budget_.available() / kBudgetDivisor / kBytesPerWorker;
    const auto wanted = std::min<uint64_t>({threads, kMaxWorkers, affordable});
    if (wanted > 1 && format_.find_frame_end != nullptr && find_cut() < archive_.size()) {
      reservation_ = Reservation(budget_, wanted * kBytesPerWorker, "decompression");
      max_jobs_ = wanted;
    }
    try {
      while (workers_.size() < max_jobs_) workers_.emplace_back([this] { work(); });
    } catch (const std::system_error&) {
      return !workers_.empty();
    }
    return true;
  }

  size_t read(std::span<char> buffer) override {
    if (taken_ == current_.size && !next_chunk()) return 0;
    const size_t count = std::min(buffer.size(), current_.size - taken_);
    std::copy_n(current_.bytes.get() + taken_, count, buffer.data());
    taken_ += count;
    return count;
  }

 private:
  template <class Change>
  void change(Change apply) {
    {
      const std::lock_guard lock(mutex_);
      apply();
    }
    changed_.notify_all();
  }

  // The end of the next job, or of the archive if there is no cut to be found.
  uint64_t find_cut() const {
    uint64_t cut = next_job_;
    try {
      while (cut - next_job_ < kJobSize && cut < archive_.size()) {
        const std::optional<uint64_t> end = format_.find_frame_end(archive_, cut);
        if (!end) return kNoCut;
        cut = *end;
      }
    } catch (const InputError&) {
      return kNoCut;  // the job's decoder meets the same trouble, at the right moment
    }
    return cut;
  }

  // Only the reader's thread adds jobs, so that their windows count as its own.
  void add_jobs() {
    while (jobs_.size() < max_jobs_ && next_job_ < archive_.size()) {
      const uint64_t end = max_jobs_ > 1 ? find_cut() : kNoCut;
      if (end == kNoCut && !jobs_.empty()) return;  // its window may be large: it runs alone
      auto range = std::make_unique<RangeSource>(archive_, next_job_, end);
      Job job;
      job.range = range.get();
      job.decompressor =
          std::make_unique<Decompressor>(format_, std::move(range), name_,
                                         std::make_unique<WindowMemory>(end == kNoCut ? budget_ : prepaid_));
      next_job_ = end;
      change([&] { jobs_.push_back(std::move(job)); });
    }
  }

  bool next_chunk() {
    if (jobs_.empty()) add_jobs();
    while (!jobs_.empty()) {
      std::unique_lock lock(mutex_);
      Job& job = jobs_.front();
      changed_.wait(lock, [&] { return job.done || !job.chunks.empty(); });
      if (!job.chunks.empty()) {
        if (current_.bytes) spare_.push_back(std::move(current_.bytes));
        current_ = std::move(job.chunks.front());
        job.chunks.pop_front();
        taken_ = 0;
        position_.store(current_.archive_position, std::memory_order_relaxed);
        if (job.chunks.size() == kFrontChunks / 2) changed_.notify_all();
        return true;
      }
      if (job.failure) std::rethrow_exception(job.failure);
      jobs_.pop_front();
      lock.unlock();
      add_jobs();
    }
    return false;
  }

  void work() {
    while (Job* job = take_job()) {
      std::exception_ptr failure;
      try {
        decode(*job);
      } catch (...) {
        failure = std::current_exception();
      }
      job->decompressor.reset();
      change([&] {
        job->failure = std::move(failure);
        job->done = true;
      });
    }
  }

  Job* take_job() {
    std::unique_lock lock(mutex_);
    const auto first_free = [this] { return std::ranges::find(jobs_, false, &Job::taken); };
    changed_.wait(lock, [&] { return stopping_ || first_free() != jobs_.end(); });
    if (stopping_) return nullptr;
    Job& job = *first_free();
    job.taken = true;
    return &job;
  }

  void decode(Job& job) {
    while (std::unique_ptr<char[]> bytes = wait_for_room(job)) {
      const size_t size = job.decompressor->read({bytes.get(), kChunkSize});
      if (size == 0) return;
      change([&] { job.chunks.push_back({std::move(bytes), size, job.range->position()}); });
    }
  }

  // Returns null when the reader has left.
  std::unique_ptr<char[]> wait_for_room(const Job& job) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] {
      return stopping_ || job.chunks.size() < (&job == &jobs_.front() ? kFrontChunks : kLaterChunks);
    });
    if (stopping_) return nullptr;
    if (spare_.empty()) return std::make_unique_for_overwrite<char[]>(kChunkSize);
    std::unique_ptr<char[]> bytes = std::move(spare_.back());
    spare_.pop_back();
    return bytes;
  }

  static constexpr uint64_t kNoCut = UINT64_MAX;

  const Compression& format_;
  const Storage& archive_;
  std::string name_;
  Budget& budget_;
  std::atomic<uint64_t>& position_;
  Reservation reservation_;
  Budget prepaid_;  // for the windows that reservation_ covers
  size_t max_jobs_ = 1;
  uint64_t next_job_ = 0;
  Chunk current_;
  size_t taken_ = 0;  // of current_

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Job> jobs_;  // only the reader adds and removes them
  std::vector<std::unique_ptr<char[]>> spare_;
  bool stopping_ = false;
  std::vector<std::thread> workers_;
};

}  // namespace

std::unique_ptr<Source> decompress_in_threads(const Compression& format, const Storage& archive,
                                              const std::string& name, unsigned threads, Budget& budget,
                                              std::atomic<uint64_t>& position) {
  auto source = std::make_unique<ThreadedDecompressor>(format, archive, name, budget, position);
  if (!source->start(threads)) return nullptr;
  return source;
}

}  // namespace dmgrep
