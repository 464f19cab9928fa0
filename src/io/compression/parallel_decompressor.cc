// Where the ends of frames can be found without decoding, as in BGZF and multi-frame zstd, the file is cut
// there into jobs that run side by side. Anything else is decoded by serial jobs, a buffer at a time, which
// still lets one thread decode while another searches: an ordinary file, or the rest of frames that overflow
// their buffer.

#include "io/compression/parallel_decompressor.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "io/compression/decompressor.h"
#include "run/job_queue.h"

namespace dmgrep {
namespace {

// Compressed bytes in a job of whole frames: enough to make setting up a decoder negligible.
constexpr uint64_t kFrameJobBytes = 512 * kKiB;
// Room for what they expand to. A frame of pzstd at its default level has 8 MiB.
constexpr size_t kFrameBufferBytes = 9 * kMiB;
constexpr size_t kFrameJobsPerWorker = 2;
constexpr uint64_t kBytesPerDecoder = kFrameJobsPerWorker * (WindowMemory::kAllowance + kFrameBufferBytes);
constexpr unsigned kMostDecoders = 8;   // more outrun any search
constexpr unsigned kBudgetDivisor = 4;  // speed may take only this part of what is left

// Serial jobs need only stay ahead, and their bytes should stay in the cache.
constexpr size_t kSerialBufferBytes = 256 * kKiB;
constexpr size_t kSerialJobs = 4;

struct RangeDecoder {
  const RangeSource& range;  // which the decompressor owns
  Decompressor decompressor;
};

// Fills a buffer from a decoder.
struct DecodeJob : Job {
  enum class End { kFailure, kFullBuffer, kEndOfRange };

  explicit DecodeJob(size_t bytes) : capacity(bytes), buffer(std::make_unique_for_overwrite<char[]>(bytes)) {}

  void run(unsigned /*worker*/) override {
    end = End::kFailure;
    size = 0;
    for (size_t count = 1; count != 0 && size < capacity; size += count) {
      count = decoder->decompressor.read({buffer.get() + size, capacity - size});
      position = decoder->range.position();
    }
    end = size == capacity ? End::kFullBuffer : End::kEndOfRange;
  }

  std::shared_ptr<RangeDecoder> decoder;
  size_t capacity;
  std::unique_ptr<char[]> buffer;
  size_t size = 0;
  uint64_t position = 0;
  End end = End::kFailure;
};

class ParallelDecompressor : public Source {
 public:
  ParallelDecompressor(const Compression& format, const Storage& file, std::string name, WindowMemory memory,
                       ThreadPool& threads, Budget& budget, std::atomic<uint64_t>& position)
      : format_(format),
        file_(file),
        name_(std::move(name)),
        memory_(std::move(memory)),
        threads_(threads),
        budget_(budget),
        position_(position),
        frames_(threads) {
    const auto wanted = std::min<uint64_t>(
        {threads.limit(), kMostDecoders, budget.available() / kBudgetDivisor / kBytesPerDecoder});
    if (wanted <= 1 || format.find_frame_end == nullptr || find_cut().value_or(file.size()) >= file.size())
      return;
    reservation_ = Reservation(budget, wanted * kBytesPerDecoder, "decompression");
    while (frames_.workers() < wanted && frames_.add_helper()) continue;
    cuts_frames_ = true;
  }

  size_t read(std::span<char> buffer) override {
    while (unread_.empty()) {
      current_ = serial_ ? next_serial() : next_frames();
      if (!current_) return 0;
      unread_ = {current_->buffer.get(), current_->size};
      position_.store(current_->position, std::memory_order_relaxed);
    }
    const size_t count = unread_.copy(buffer.data(), buffer.size());
    unread_.remove_prefix(count);
    return count;
  }

 private:
  // The end of the next job of whole frames, if that can be found.
  std::optional<uint64_t> find_cut() const {
    std::optional<uint64_t> cut = uncut_;
    try {
      while (cut && *cut - uncut_ < kFrameJobBytes && *cut < file_.size())
        cut = format_.find_frame_end(file_, *cut);
    } catch (const InputError&) {
      return std::nullopt;  // a decoder meets the same error, at the right moment
    }
    return cut;
  }

  std::shared_ptr<RangeDecoder> make_decoder(uint64_t end, WindowMemory memory) {
    auto range = std::make_unique<RangeSource>(file_, std::exchange(uncut_, end), end);
    return std::shared_ptr<RangeDecoder>(
        new RangeDecoder{*range, {format_, std::move(range), name_, std::move(memory), end >= file_.size()}});
  }

  // The job that has been read is used again, as fresh pages cost more than filling them does.
  void submit(JobQueue& queue, std::shared_ptr<RangeDecoder> decoder, size_t capacity) {
    if (!current_ || current_->capacity != capacity) current_ = std::make_unique<DecodeJob>(capacity);
    current_->decoder = std::move(decoder);
    queue.submit(std::move(current_));
  }

  std::unique_ptr<DecodeJob> next_frames() {
    while (cuts_frames_ && uncut_ < file_.size() &&
           frames_.size() < kFrameJobsPerWorker * frames_.workers()) {
      const std::optional<uint64_t> cut = find_cut();
      cuts_frames_ = cut.has_value();
      if (cut)
        submit(frames_, make_decoder(*cut, WindowMemory(budget_, WindowMemory::kAllowance)),
               kFrameBufferBytes);
    }
    std::unique_ptr<DecodeJob> job = frames_.take<DecodeJob>();
    if (job && job->end == DecodeJob::End::kFullBuffer) begin_serial(std::move(job->decoder));
    if (job || uncut_ >= file_.size()) return job;
    begin_serial(make_decoder(UINT64_MAX, std::move(memory_)));
    return next_serial();
  }

  void begin_serial(std::shared_ptr<RangeDecoder> decoder) {
    serial_decoder_ = std::move(decoder);
    serial_.emplace(threads_, JobQueue::Order::kOneAtATime).add_helper();
  }

  std::unique_ptr<DecodeJob> next_serial() {
    while (serial_->size() < kSerialJobs) submit(*serial_, serial_decoder_, kSerialBufferBytes);
    std::unique_ptr<DecodeJob> job = serial_->take<DecodeJob>();
    if (job->end == DecodeJob::End::kEndOfRange) serial_.reset();
    return job;
  }

  const Compression& format_;
  const Storage& file_;
  std::string name_;
  WindowMemory memory_;  // for what cannot be cut, whose window may be large
  ThreadPool& threads_;
  Budget& budget_;
  std::atomic<uint64_t>& position_;
  Reservation reservation_;
  bool cuts_frames_ = false;
  uint64_t uncut_ = 0;  // no decoder has the file from here on
  std::unique_ptr<DecodeJob> current_;
  std::string_view unread_;  // of current_
  std::shared_ptr<RangeDecoder> serial_decoder_;
  JobQueue frames_;
  std::optional<JobQueue> serial_;
};

}  // namespace

std::unique_ptr<Source> decompress_in_parallel(const Compression& format, const Storage& file,
                                               const std::string& name, WindowMemory memory,
                                               ThreadPool& threads, Budget& budget,
                                               std::atomic<uint64_t>& position) {
  return std::make_unique<ParallelDecompressor>(format, file, name, std::move(memory), threads, budget,
                                                position);
}

}  // namespace dmgrep
