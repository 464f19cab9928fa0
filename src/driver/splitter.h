#pragma once

#include <cstdint>
#include <future>
#include <memory>
#include <optional>

#include "driver/driver_settings.h"
#include "driver/inputs.h"
#include "driver/searcher.h"
#include "run/diagnostic.h"

namespace dmgrep {

// A section that is yet to be opened.
struct Task {
  WalkEntry entry;
  uint64_t input_number = 0;
  std::optional<uint64_t> size;  // of a regular file, when threads or shards need it
  bool ends_input = true;        // no later task of this process has the same input

  // Set for a section of a plain file, whose tasks share the input.
  std::shared_ptr<Input> shared_input;
  std::vector<Diagnostic> notes;  // from opening that
  uint64_t begin = 0;
  uint64_t end = Section::kToEnd;
  bool opens_shard = false;
  // Each section counts its own line ends, adds those before it, and hands the sum to the next.
  std::future<RecordPlace> lines_before;
  std::optional<std::promise<RecordPlace>> lines_after;
};

// Cuts this shard's part of the inputs into tasks, in the order of the output.
//
// Shards lay the inputs end to end, each as long as its size on disk plus one, and take equal lengths of
// that. A plain file is cut where a shard ends; any other input goes to the shard that holds its middle.
class Splitter {
 public:
  Splitter(Inputs& inputs, const DriverSettings& settings, unsigned threads);

  // The bytes that this shard will read, or 0 if finding out would take a walk of its own.
  uint64_t expected_bytes();
  std::optional<Task> next();

 private:
  bool is_sharded() const { return settings_.shard.count > 1; }
  std::optional<Task> take_share(Task whole);
  void open_if_plain(Task& task);
  uint64_t section_length(uint64_t size) const;
  Task cut_section();

  Inputs& inputs_;
  const DriverSettings& settings_;
  unsigned threads_;
  uint64_t shard_begin_ = 0;
  uint64_t shard_end_ = UINT64_MAX;
  uint64_t position_ = 0;  // of the next input
  uint64_t input_count_ = 0;
  std::optional<Task> rest_;  // of the file being cut
  uint64_t section_length_ = 0;
};

}  // namespace dmgrep
