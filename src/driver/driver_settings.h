#pragma once

#include <optional>
#include <string>

#include "driver/run.h"

namespace dmgrep {

// Which errors with an input are reported.
enum class Messages { kAll, kRefusals, kNone };

// What the driver must know of one pass over the inputs.
struct DriverSettings {
  explicit DriverSettings(const RunOptions& options)
      : tally(options.report.tally),
        messages(options.no_messages ? Messages::kRefusals : Messages::kAll),
        prints_hits(options.report.prints_hits() && options.report.hit_limit() > 1),
        shard(options.shard) {
    const bool names_files = tally == Tally::kFilesWith || tally == Tally::kFilesWithout;
    cuts_files = !options.report.max_count && !options.report.has_context() && options.input.pre.empty() &&
                 !(names_files && shard.count > 1);
  }

  Tally tally;  // what the driver prints of each input's Findings::count
  Messages messages;
  bool prints_hits;  // searchers write as they read, so an input that is also the output is refused
  Shard shard;
  bool skips_streams = false;  // for a look at the part of another shard, whose pipes must not be drained
  // The hits are logged, and another search will report them, the notes and the errors. An error that it
  // might not meet again ends the run, and a shard searches the whole of each file of which it has a part.
  bool is_pass = false;
  std::string progress_step = "searching";

  // Plain files may be cut into sections: between shards, and unless `cuts_for_threads` is cleared, for
  // threads.
  bool cuts_files;
  bool cuts_for_threads = true;
  uint64_t seam_bytes = 0;                // read twice at each cut; sections are made much longer than this
  std::optional<char> numbered_line_end;  // set if searchers ask for Section::lines_before()

  // The memory of one searcher: what it charges to the budget, and its buffers, which it does not.
  uint64_t searcher_bytes = 0;
  uint64_t searcher_buffer_bytes = 512 * kKiB;
  bool searcher_grows = false;  // it may charge much more, as when it holds a whole line or record

  // Searchers write this before each group of lines; the driver drops it from the start of the output.
  std::string group_separator;
  bool follows_a_group = false;          // one that an earlier shard has printed, so nothing is dropped
  std::optional<uint64_t> last_heading;  // of the earlier shards

  // If set, this is said of an input in which the patterns met nothing.
  std::string note_without_spans;
};

}  // namespace dmgrep
