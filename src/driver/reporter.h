#pragma once

#include <atomic>
#include <mutex>

#include "driver/splitter.h"
#include "run/diagnostic.h"

namespace dmgrep {

struct SectionResult {
  Findings findings;
  uint64_t bytes_scanned = 0;
  std::optional<std::string> name;  // of the input, if it could be opened
  bool show_name = false;
  std::optional<InputError> failure;
  bool has_complained = false;
};

// Takes the sections' output, diagnostics and results in order, from one thread at a time, and adds what is
// said of each input as a whole: its error and its tally.
class Reporter {
 public:
  Reporter(const Run& run, const DriverSettings& settings)
      : run_(run),
        settings_(settings),
        separator_to_drop_(settings.follows_a_group ? 0 : settings.group_separator.size()),
        outcome_{.last_heading = settings.last_heading} {}

  void write(std::string_view bytes);
  void write_heading(uint64_t heading, std::string_view bytes);
  void flush();
  void diagnose(const Diagnostic& diagnostic);
  void conclude(const Task& task, const SectionResult& result);

  // What is left of this input can change nothing. Safe from any thread.
  bool is_settled(uint64_t input_number) const { return input_number + 1 == settled_inputs_.load(); }
  bool is_finished() const { return settings_.tally == Tally::kQuiet && outcome_.found; }
  bool prints_counts() const {
    return settings_.tally == Tally::kCount || settings_.tally == Tally::kCountMatches;
  }
  const Outcome& outcome() const { return outcome_; }

  bool is_on_terminal() const { return is_on_terminal_; }

 private:
  void add(const SectionResult& result);
  void end_input();
  void print(FunctionRef<void()> write);

  const Run& run_;
  const DriverSettings& settings_;
  bool is_on_terminal_ = run_.output.is_terminal();
  size_t separator_to_drop_;
  Outcome outcome_;
  SectionResult input_;                      // the sum of the current input's sections so far
  std::atomic<uint64_t> settled_inputs_{0};  // one more than the number of the last to be settled early
};

}  // namespace dmgrep
