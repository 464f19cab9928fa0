#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "base/function_ref.h"
#include "base/range.h"
#include "io/input.h"
#include "io/output.h"
#include "io/source.h"

namespace dmgrep {

// One input, or the part of a plain file that has fallen to one thread or shard.
// Reading through it shows progress, flushes the output before waiting for a slow pipe, and abandons the
// search, by an exception that must be let through, once the result is no longer wanted.
class Section : public Source {
 public:
  static constexpr uint64_t kToEnd = UINT64_MAX;

  // The section answers for what falls from `begin` up to `end`, by a rule of the searcher's choosing that
  // gives each hit, line or record to one offset. It may read on either side. Reading starts at `begin`.
  uint64_t begin = 0;
  uint64_t end = kToEnd;
  uint64_t number = 0;  // the input's place in the list, from 0
  bool show_name = false;
  // Earlier sections of this file are searched by another process, so their findings are not known.
  bool opens_shard = false;

  bool is_whole() const { return begin == 0 && end == kToEnd; }
  virtual Input& input() = 0;
  // Where rows go; they come out as if one thread had done all the sections in turn.
  virtual Output& output() = 0;

  // What is written between the setting of Findings::heading and this call is dropped if it repeats the last.
  virtual void end_heading() = 0;
  // Reports an error that does not end the search of the input.
  virtual void complain(const InputError& error) = 0;

  // A pipe that has kept a search waiting for this long is a live stream, whose hits must not be held back.
  static constexpr double kLiveStreamSeconds = 0.5;
  // Flushes the output and waits, until the search has waited that long in all. False if nothing came.
  virtual bool wait_for_bytes(double seconds_waited) = 0;

  // How many threads -j leaves for helping with this section.
  virtual unsigned spare_threads() const = 0;

  // Only for a section that is not whole: reading goes on from here.
  virtual void seek(uint64_t offset) = 0;
  // How many line ends come before `begin`. Needs DriverSettings::numbered_line_end, and may read and wait.
  virtual uint64_t lines_before() = 0;
  // Likewise, for records whose ends show only from the start of the file. Returns the first record that
  // starts in the section or later, and the first after it. `advance` goes from one to the first at or past
  // an offset. lines_before() then counts records.
  using Advance = FunctionRef<RecordPlace(const RecordPlace& from, uint64_t offset)>;
  virtual std::pair<RecordPlace, RecordPlace> find_records(Advance advance) = 0;
};

// What a searcher has found in a section so far; it counts even if reading then fails.
struct Findings {
  uint64_t count = 0;  // of whatever the report counts: rows, lines or records
  std::string hint;    // for stderr, after the input's name; only the first of a run is shown
  // The file is binary from some place in this section on, so the output of later sections is dropped.
  bool turned_binary = false;
  bool withheld = false;            // a selected line was not printed, being binary
  std::optional<uint64_t> heading;  // a hash of the input's header
  bool has_hit = false;             // in the line report, where -v makes the count no guide to that
  bool has_met_spans = false;       // see DriverSettings::note_without_spans
};

// One thread's means of searching sections, one after another.
class Searcher {
 public:
  virtual ~Searcher() = default;

  // An InputError is reported, and the other inputs are still searched; other exceptions end the run.
  virtual void search(Section& section, Findings& findings) = 0;
};

// A searcher that is no more than a function of a section and its findings.
template <class Search>
std::unique_ptr<Searcher> searcher_of(Search search) {
  struct Wrapper : Searcher {
    explicit Wrapper(Search wrapped) : function(std::move(wrapped)) {}
    void search(Section& section, Findings& findings) override { function(section, findings); }
    Search function;
  };
  return std::make_unique<Wrapper>(std::move(search));
}

}  // namespace dmgrep
