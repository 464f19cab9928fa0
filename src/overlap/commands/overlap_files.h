#pragma once

#include <string>

#include "base/array.h"
#include "driver/inputs.h"
#include "driver/run.h"

namespace dmgrep {

// The files that the operands stand for, listed once. Those found under a directory are sorted by path, so
// that pairs, rows and shards do not depend on the file system.
class OverlapFiles : public OperandInputs {
 public:
  static constexpr const char* kWhat = "the list of files";
  // kAllButFirst also passes FILE over when it turns up under a directory.
  enum class Which { kAll, kAllButFirst };

  OverlapFiles(const Run& run, Which which);
  // Appends the files of --against, except those that are listed already.
  void add_archives(const std::vector<std::string>& paths);
  static WalkOptions archive_walk(const RunOptions& options);
  // With the spare room of growing arrays.
  static uint64_t bytes_for(const WalkEntry& entry) {
    return (sizeof(Entry) + entry.path.size() + entry.message.size()) * 3 / 2;
  }

  // Entries that could not be listed are counted too.
  size_t size() const { return entries_.size(); }
  WalkEntry entry(size_t number) const;
  std::string_view name(size_t number) const;

  bool has_several_operands() const override { return size() > 1; }
  void rewind() override { next_ = 0; }
  std::optional<WalkEntry> next() override {
    return next_ < size() ? std::optional(entry(next_++)) : std::nullopt;
  }

 private:
  struct Entry {
    uint64_t start;  // of its path in text_, which its message follows
    uint32_t path_size;
    uint32_t message_size;
    WalkEntry::Kind kind;
    bool in_directory;
  };

  void add(std::vector<std::string> operands, const WalkOptions& options, Which which);
  void drop_repeats_from(size_t first);
  std::string_view path_of(const Entry& entry) const { return {text_.data() + entry.start, entry.path_size}; }

  const RunOptions& options_;
  Budget& budget_;
  Array<char> text_;
  Array<Entry> entries_;
  size_t next_ = 0;
};

}  // namespace dmgrep
