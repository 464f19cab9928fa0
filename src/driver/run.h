#pragma once

#include <string>
#include <vector>

#include "io/input.h"
#include "io/output.h"
#include "io/walk.h"
#include "report/report_options.h"
#include "run/progress.h"
#include "run/stopwatch.h"
#include "run/thread_pool.h"

namespace dmgrep {

struct Shard {
  uint32_t index = 0;  // from 0
  uint32_t count = 1;
};

// What searches and comparisons are both told.
struct RunOptions {
  std::vector<std::string> files;  // the operands; none means stdin, or the working directory when recursing
  WalkOptions walk;
  InputOptions input;
  ReportOptions report;
  Shard shard;
  bool no_messages = false;  // -s
  bool stats = false;
};

struct Outcome {
  bool found = false;
  bool failed = false;  // on some input
  uint64_t bytes_scanned = 0;
  bool has_hit = false;  // as in Findings
  std::optional<uint64_t> last_heading{};
};

// One run of the program: its options, and what all its parts share.
struct Run {
  const RunOptions& options;
  Budget& budget;
  ThreadPool& threads;
  Progress& progress;
  Output& output;

  // Called once the matcher or the index is there.
  void end_building() { build_seconds = clock.lap(); }
  // A line of --stats, which come in the order given.
  void add_stat(std::string_view key, std::string_view value) {
    stats.append(key).append(": ").append(value) += '\n';
  }
  void add_stat(std::string_view key, uint64_t value) { add_stat(key, std::to_string(value)); }
  // Flushes the output and prints --stats, with the lines that every run has.
  Outcome conclude(const Outcome& outcome);

  Stopwatch clock{};
  double build_seconds = 0;
  std::string stats{};
};

}  // namespace dmgrep
