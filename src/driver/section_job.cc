#include "driver/section_job.h"

#include <sys/stat.h>

#include <algorithm>
#include <cassert>
#include <utility>

#include "base/bytes.h"
#include "base/window.h"

namespace dmgrep {
namespace {

bool is_directory(const std::string& path) {
  struct stat status {};
  return path != "-" && stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode);
}

}  // namespace

void Worker::deliver(std::string_view bytes) { job->write(bytes); }

void SectionJob::run(unsigned worker) {
  worker_ = shared_.workers[worker].get();
  worker_->job = this;
  try {
    try {
      search();
    } catch (const InputError& error) {
      end_pass_on(error);
      // A plain copy would share its text with the reader's, by a count that ThreadSanitizer cannot see.
      result_.failure.emplace(error.what()).is_refusal = error.is_refusal;
    } catch (const BudgetExceeded& error) {
      if (shared_.settings.is_pass) throw;
      result_.failure = InputError::refusal(result_.name.value_or(task_.entry.path), error.what());
    }
    worker_->flush();
  } catch (const Abandoned&) {
    notes_.clear();
  } catch (...) {
    fatal_ = std::current_exception();
  }
  worker_->discard_buffered();
  task_.lines_after.reset();  // if it is still unset, the next section must not wait for it
  input_.reset();
}

// A failure to read a plain file may not come again, and the hits after it would then be missing in silence.
void SectionJob::end_pass_on(const InputError& error) const {
  if (shared_.settings.is_pass && !error.is_refusal && input_ && input_->is_plain_file())
    throw Error(error.what());
}

void SectionJob::finish() {
  Reporter& reporter = shared_.reporter;
  const bool is_wanted = !reporter.is_settled(task_.input_number);
  pass_on_held();
  if (is_wanted && fatal_) std::rethrow_exception(fatal_);
  reporter.conclude(task_, result_);
  if (reporter.is_finished()) queue().stop();
}

void SectionJob::search() {
  if (task_.entry.kind == WalkEntry::Kind::kError) throw InputError(task_.entry.message);
  if (task_.entry.kind != WalkEntry::Kind::kFile) return;
  check_input_wanted();
  result_.show_name = show_name =
      shared_.run.options.report.with_filename.value_or(shared_.has_company(task_));
  try {
    open_input();
  } catch (const InputError&) {
    // grep fails on a directory only when it reads, and so gives it a count.
    if (is_directory(task_.entry.path)) result_.name = task_.entry.path;
    throw;
  }
  if (shared_.settings.prints_hits && input_->is_regular_file() && input_->id() == shared_.output_file) {
    throw InputError(input_->name(), "input file is also the output");
  }

  begin = position_ = counted_to_ = task_.begin;
  end = task_.end;
  number = task_.input_number;
  opens_shard = task_.opens_shard;
  result_.name = input_->name();
  if (!shared_.has_company(task_)) shared_.run.progress.expect(input_->raw_size());
  worker_->searcher->search(*this, result_.findings);
  if (task_.lines_after) lines_before();
}

// A pipe or device is touched only in its turn, since reading it cannot be undone. A compressed file is
// either decoded beside others, or waits for its turn and then has the other threads' help.
void SectionJob::open_input() {
  input_ = std::move(task_.shared_input);
  if (input_ != nullptr) return;
  if (!task_.size) {
    wait_until_first();
    if (!task_.entry.in_directory && !shared_.inputs.size_of(task_.entry)) flush_through();
  }
  Decoding decoding;
  if (task_.size && shared_.has_company(task_) && shared_.decodes_side_by_side) {
    decoding.claim_ahead = [this](uint64_t bytes) {
      Reservation window;
      admit([&] { window = Reservation(shared_.window_memory, bytes, WindowMemory::kWhat); });
      return window;
    };
  } else {
    decoding.wait_for_helpers = [this]() -> ThreadPool& {
      wait_until_first();
      return shared_.run.threads;
    };
  }
  input_ = shared_.inputs.open(task_.entry, task_.input_number, std::move(decoding));
}

void SectionJob::check_input_wanted() const {
  check_wanted();
  if (shared_.reporter.is_settled(task_.input_number)) throw Abandoned();
}

void SectionJob::write(std::string_view bytes) {
  if (admit([&] { hold(bytes); })) return;
  check_input_wanted();
  pass_on_held();
  is_in_heading() ? shared_.reporter.write_heading(*result_.findings.heading, bytes)
                  : shared_.reporter.write(bytes);
}

void SectionJob::end_heading() {
  worker_->flush();
  is_past_heading_ = true;
}

// A file may have an error on every line, and those cannot all be held.
void SectionJob::complain(const InputError& error) {
  constexpr size_t kMostHeld = 256;
  if (shared_.settings.is_pass) return;
  result_.has_complained = true;
  notes_.push_back(Diagnostic::of(error));
  if (notes_.size() < kMostHeld) return;
  wait_until_first();
  flush_through();
}

void SectionJob::hold(std::string_view bytes) {
  if (held_.capacity() == 0) {
    const std::lock_guard lock(shared_.mutex);
    std::vector<Array<char>>& spares = shared_.spare_buffers;
    if (spares.empty()) spares.emplace_back(shared_.held_memory, "held output");
    held_ = std::move(spares.back());
    spares.pop_back();
  }
  held_.append(bytes);
  if (is_in_heading()) held_heading_ = held_.size();
}

void SectionJob::pass_on_held() {
  assert(is_first());
  for (const Diagnostic& diagnostic : std::exchange(notes_, {})) shared_.reporter.diagnose(diagnostic);
  if (held_.capacity() == 0) return;
  const std::string_view held(held_.data(), held_.size());
  if (held_heading_ != 0)
    shared_.reporter.write_heading(*result_.findings.heading, held.substr(0, held_heading_));
  shared_.reporter.write(held.substr(std::exchange(held_heading_, 0)));
  held_.clear();
  const std::lock_guard lock(shared_.mutex);
  shared_.spare_buffers.push_back(std::exchange(held_, {}));
}

void SectionJob::flush_through() {
  worker_->flush();
  if (!is_first()) return;
  check_input_wanted();
  pass_on_held();
  shared_.reporter.flush();
}

size_t SectionJob::read(std::span<char> buffer) {
  check_input_wanted();
  if (!notes_.empty() || shared_.reporter.is_on_terminal() || (!input_->is_regular_file() && would_block()))
    flush_through();
  const uint64_t before = position_;
  size_t count = 0;
  try {
    count = is_whole() ? input_->read(buffer) : input_->read_at(position_, buffer);
  } catch (const InputError& error) {
    end_pass_on(error);
    throw;
  }
  position_ = is_whole() ? input_->raw_position() : position_ + count;
  if (task_.lines_after) count_in_passing(before, {buffer.data(), count});
  const uint64_t own_bytes = std::clamp(position_, begin, end) - std::clamp(before, begin, end);
  shared_.run.progress.advance(own_bytes);
  result_.bytes_scanned += is_whole() ? count : own_bytes;
  return count;
}

bool SectionJob::wait_for_bytes(double seconds_waited) {
  if (input_->is_regular_file() || !would_block()) return true;
  flush_through();
  return input_->wait_for_bytes(static_cast<int>(1000 * std::max(kLiveStreamSeconds - seconds_waited, 0.0)));
}

// Asked early, this has to read the rest of the section ahead of the searcher, so that the next section need
// not wait. A section without hits is asked only at its end, when its line ends have been counted in passing.
uint64_t SectionJob::lines_before() {
  if (lines_before_) return *lines_before_;
  if (task_.lines_after) count_own_lines_to(end);
  lines_before_ = task_.lines_before.valid() ? task_.lines_before.get().records : count_lines(0, begin);
  if (task_.lines_after) task_.lines_after->set_value({.records = *lines_before_ + own_lines_});
  return *lines_before_;
}

// The sections of a file take turns at this, which is several times quicker than searching.
std::pair<RecordPlace, RecordPlace> SectionJob::find_records(Advance advance) {
  const RecordPlace first = task_.lines_before.valid() ? task_.lines_before.get() : advance({}, begin);
  const RecordPlace next = end == kToEnd ? RecordPlace{kToEnd} : advance(first, end);
  if (task_.lines_after) task_.lines_after->set_value(next);
  task_.lines_after.reset();
  lines_before_ = first.records;
  return {first, next};
}

void SectionJob::count_own_lines_to(uint64_t offset) {
  if (offset > counted_to_) own_lines_ += count_lines(std::exchange(counted_to_, offset), offset);
}

void SectionJob::count_in_passing(uint64_t offset, std::string_view bytes) {
  count_own_lines_to(std::min(offset, end));
  const uint64_t to = std::min(offset + bytes.size(), end);
  if (to <= counted_to_) return;
  own_lines_ +=
      count_byte(bytes.substr(counted_to_ - offset, to - counted_to_), *shared_.settings.numbered_line_end);
  counted_to_ = to;
}

uint64_t SectionJob::count_lines(uint64_t from, uint64_t to) {
  if (from == to) return 0;
  Array<char>& buffer = worker_->counting_buffer;
  buffer.resize(Window::kBlockSize);
  RangeSource range(*input_, from, to);
  uint64_t lines = 0;
  while (const size_t count = range.read(buffer))
    lines += count_byte({buffer.data(), count}, *shared_.settings.numbered_line_end);
  return lines;
}

}  // namespace dmgrep
