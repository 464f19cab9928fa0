#pragma once

#include <cstdint>
#include <string_view>

#include "io/output.h"
#include "report/edits.h"
#include "report/overlap_rows.h"

namespace dmgrep {

// The markup, style and scripts. All that follows is data, and nothing closes the page, so that it can be
// written as it is found, by any number of threads or shards.
void write_page_head(Output& output);

// Writes the data. A source is written once, anywhere; a pair comes straight after its links.
class PageWriter {
 public:
  enum class View { kText, kSequences, kDiff, kSummary };
  enum class LinkKind { kChunk, kReverse, kKeep, kEdit, kMove, kCopy };

  // Of bytes in a text, or letters in all the records of a file; `end` is excluded.
  struct Stretch {
    uint64_t begin;
    uint64_t end;
  };

  explicit PageWriter(Output& output) : output_(output), json_(output) {}

  void write_text(uint64_t source, std::string_view text);
  void begin_records(uint64_t source);
  void add_record(std::string_view name, Stretch letters);
  void end_records();

  void begin_links();
  void add_link(LinkKind kind, Stretch in_file, Stretch in_other);
  void end_links();
  void write_pair(View view, uint64_t file_source, uint64_t other_source, const PairRow& row);

  // Both sources, the links and the pair.
  void write_diff(const Diff& diff);

 private:
  // JSON in which no "<" can end the script element, whatever its strings hold.
  class ScriptJson : public Output {
   public:
    explicit ScriptJson(Output& page) : page_(page) {}

   private:
    void deliver(std::string_view bytes) override;

    Output& page_;
  };

  void begin_script(std::string_view attribute);
  void end_script(std::string_view closer);
  void begin_item();
  void write_stretch(Stretch stretch);

  Output& output_;
  ScriptJson json_;
  bool has_item_ = false;
};

}  // namespace dmgrep
