#pragma once

#include <string>

#include "overlap/commands/diff_pair.h"
#include "report/file_notice.h"

namespace dmgrep {

struct DiffPath {
  std::string path;    // to open
  std::string name{};  // to show, if the path will not do
};

// The report of --diff on any number of pairs, in whichever format.
class DiffReport {
 public:
  DiffReport(const OverlapOptions& options, Run& run) : options_(options), run_(run) {}

  // These throw InputError. compare() tells whether the two differ.
  bool compare(const DiffPath& file, const DiffPath& other);
  // Of regular files as they lie on disk: a quick way past those that need no comparing.
  bool have_same_bytes(const std::string& file, const std::string& other) const;

  void tell(const FileNotice& notice);
  // A note, after what has been printed so far.
  void tell_aside(std::string message);
  // The names are given for one pair among many.
  void fail(const InputError& error, std::string_view file = {}, std::string_view other = {});
  // -q needs only one difference.
  bool is_settled() const { return outcome_.found && run_.options.report.tally == Tally::kQuiet; }
  Outcome conclude();

 private:
  void count_difference(std::string_view name);
  void begin_page();

  const OverlapOptions& options_;
  Run& run_;
  Outcome outcome_;
  PairWork work_;
  std::string last_listed_;  // by -l
  bool has_page_ = false;
  uint64_t pairs_on_page_ = 0;
};

// The operands are two directories, or a directory and a file.
void diff_directories(const Run& run, DiffReport& report);
// The operands are those that git gives to an external diff.
void diff_for_git(const RunOptions& options, DiffReport& report);

}  // namespace dmgrep
