#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/elastic_buffer.h"
#include "base/separators.h"
#include "io/source.h"
#include "record/json_lines.h"
#include "record/span_cutter.h"
#include "record/table.h"

namespace dmgrep {

// Reads a table or JSON Lines as blocks of whole records, and cuts those into decoded spans.
class RecordReader {
 public:
  static constexpr size_t kMaxRecordBytes = 64 * kMiB;
  static constexpr size_t kReadBytes = 128 * kKiB;
  // Of each of the three buffers, outside the budget. Only a longer record is charged for.
  static constexpr size_t kFreeBytes = 384 * kKiB;

  // A record that can never be selected: a line that is not JSON.
  struct Rejection {
    Range record;
    const char* cause;  // null for blank lines
  };

  RecordReader(const RecordRules& rules, Budget& budget);

  // Reads a file's head. `more_is_coming` may say no for a live stream, which is then judged by what has
  // come. This and next() throw a refusal for what breaks the format or a limit.
  void open(Source& source, std::string name, FunctionRef<bool()> more_is_coming);
  bool is_csv() const { return rules_.format == RecordFormat::kCsv; }
  const TableHead& head() const { return head_; }
  // Until anything more is read.
  std::string_view head_text() const { return {text(), head_.size}; }
  // For CSV, between open() and resume(): the first record at or past `offset`, and past the head. There is
  // none, and its offset is kNowhere, after one that is never closed or too long.
  RecordPlace find_record(const Storage& file, RecordPlace from, uint64_t offset);
  // Goes on in another source of the same file, which starts a line at `offset`.
  void resume(Source& source, uint64_t offset, std::function<uint64_t()> lines_before);
  // Of what comes next.
  uint64_t offset() const { return offset_ + begin_; }

  // What follows the head, as it is. Not to be mixed with next().
  size_t read(std::span<char> buffer);
  // A block has no history. The last may be empty, or lack its line end.
  Block next();
  // The same block, with no line ends but those of records.
  const Block& shape() const { return shape_; }

  // For any run of the block's records. Both may be called from within a sink.
  bool cut_values(Range records, ValueSink sink) const;
  uint64_t offset_of(const char* byte) const { return offset_ + (byte - text()); }
  // For the whole block, once. A span starts where its value does, and is no longer.
  bool cut_spans(SpanSink sink);
  // Those that cut_spans() has come to, which is as far as it has given spans or further.
  const std::vector<Rejection>& rejections() const { return rejections_; }
  // Such as "a.csv:12", for an offset of the block.
  std::string place_of(uint64_t offset);

 private:
  char* text() const { return text_.data(); }
  void read_more();
  [[noreturn]] void refuse_for_memory();
  void note_odd_quotes();
  void drop_consumed();
  void hide_in_shape(Range part, uint64_t offset, QuoteState& quotes);
  size_t end_of_records();
  bool cut_values(Range records, ValueSink sink, JsonLines::Rejector reject) const;
  [[noreturn]] void refuse(std::string_view cause);

  RecordRules rules_;
  Budget& budget_;
  JsonLines json_;
  ElasticBuffer text_;
  ElasticBuffer shape_text_;
  ElasticBuffer decoded_;

  Source* source_ = nullptr;
  std::string name_;
  TableHead head_;
  uint64_t head_lines_ = 0;
  bool has_ended_ = false;
  bool watches_quotes_ = false;
  uint64_t offset_ = 0;  // of text()
  size_t begin_ = 0;     // of what has not been given
  size_t examined_ = 0;  // no record ends between begin_ and here
  size_t size_ = 0;
  QuoteState quotes_;  // at examined_
  Block shape_;
  std::vector<Rejection> rejections_;

  std::function<uint64_t()> lines_before_;
  uint64_t lines_ = 0;  // that end in the source before counted_to_
  uint64_t counted_to_ = 0;
};

}  // namespace dmgrep
