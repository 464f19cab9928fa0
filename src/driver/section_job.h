#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "base/array.h"
#include "driver/reporter.h"
#include "run/job_queue.h"

namespace dmgrep {

class SectionJob;

// One thread's searcher, and the buffer for what it writes.
class Worker : public Output {
 public:
  explicit Worker(std::unique_ptr<Searcher> own) : searcher(std::move(own)) {}
  using Output::discard_buffered;

  std::unique_ptr<Searcher> searcher;
  SectionJob* job = nullptr;
  Array<char> counting_buffer;

 private:
  void deliver(std::string_view bytes) override;
};

struct SharedByJobs {
  const Run& run;
  const DriverSettings& settings;
  Inputs& inputs;
  Reporter& reporter;
  // For jobs that are ahead of their turn.
  Budget held_memory;
  Budget window_memory;
  bool decodes_side_by_side;
  std::vector<std::unique_ptr<Worker>> workers;

  std::optional<FileId> output_file = run.output.regular_file_id();
  std::mutex mutex{};
  // For held output, as fresh pages cost more than filling them does.
  std::vector<Array<char>> spare_buffers{};

  bool has_company(const Task& task) const {
    return inputs.has_several_operands() || task.entry.in_directory;
  }
};

// Opens one section and gives it to a searcher. The first job writes straight to the reporter. A later one
// holds its output in memory, and waits for its turn when there is no more of that.
class SectionJob : public Job, private Section {
 public:
  SectionJob(SharedByJobs& shared, Task task) : shared_(shared), task_(std::move(task)) {
    notes_ = std::move(task_.notes);
  }

  void write(std::string_view bytes);

 private:
  void run(unsigned worker) override;
  void finish() override;
  void search();
  void end_pass_on(const InputError& error) const;
  void open_input();
  bool is_in_heading() const { return result_.findings.heading && !is_past_heading_; }
  void check_input_wanted() const;
  void hold(std::string_view bytes);
  void pass_on_held();
  void flush_through();
  void count_own_lines_to(uint64_t offset);
  void count_in_passing(uint64_t offset, std::string_view bytes);
  uint64_t count_lines(uint64_t from, uint64_t to);

  Input& input() override { return *input_; }
  Output& output() override { return *worker_; }
  void end_heading() override;
  void complain(const InputError& error) override;
  size_t read(std::span<char> buffer) override;
  bool would_block() const override { return input_->would_block(); }
  bool wait_for_bytes(double seconds_waited) override;
  unsigned spare_threads() const override { return queue().spare_threads(); }
  void seek(uint64_t offset) override { position_ = offset; }
  uint64_t lines_before() override;
  std::pair<RecordPlace, RecordPlace> find_records(Advance advance) override;

  SharedByJobs& shared_;
  Task task_;
  Worker* worker_ = nullptr;
  std::shared_ptr<Input> input_;
  uint64_t position_ = 0;  // in the file on disk
  Array<char> held_;
  size_t held_heading_ = 0;  // the bytes at the start of held_
  bool is_past_heading_ = false;
  SectionResult result_;
  std::exception_ptr fatal_;  // ends the run when its turn comes

  std::optional<uint64_t> lines_before_;
  uint64_t own_lines_ = 0;  // that end from `begin` up to counted_to_
  uint64_t counted_to_ = 0;
};

}  // namespace dmgrep
