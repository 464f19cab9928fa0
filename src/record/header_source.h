#pragma once

#include <algorithm>

#include "base/array.h"
#include "record/sequence_reader.h"

namespace dmgrep {

// Gives each record's header in place of its letters, as lines for patterns to meet.
class HeaderSource : public LetterSource {
 public:
  enum class Shown : uint8_t {
    kIds,    // the name and, if it ends in /1 or /2, a second line without that
    kWhole,  // all but the @ or >
  };

  // `records` must outlive this.
  HeaderSource(LetterSource& records, Shown shown) : records_(records), shown_(shown) {}

  // `lines` must be a whole block, as a batch may end with a long name and show it twice.
  size_t read(std::span<char> lines, RecordBatch& batch) override {
    records_.read(unused_letters_, batch);
    char* out = lines.data();
    const auto position = [&] { return offset_ + (out - lines.data()); };
    for (Record& record : batch.records) {
      if (record.text_start >= batch.text_offset) {
        record_start_ = position();
        is_in_header_ = true;
      }
      record.start = record_start_;
      if (shown_ == Shown::kWhole && is_in_header_) out = copy_header(record, batch, out);
      if (!record.is_complete()) break;
      if (shown_ == Shown::kIds) out = copy_ids(batch.name(record), out);
      record.end = position();
      *out++ = kRecordSeparator;
    }
    offset_ = position();
    return out - lines.data();
  }

  bool would_block() const override { return records_.would_block(); }

 private:
  char* copy_header(const Record& record, const RecordBatch& batch, char* out) {
    std::string_view text = batch.text_of(record);
    if (record.text_start >= batch.text_offset) text.remove_prefix(1);
    const auto end = std::ranges::find_if(text, [](char byte) { return byte == '\n' || byte == '\r'; });
    is_in_header_ = end == text.end();
    return std::copy(text.begin(), end, out);
  }

  static char* copy_ids(std::string_view name, char* out) {
    out = std::ranges::copy(name, out).out;
    if (pair_name(name).size() == name.size()) return out;
    *out++ = kRecordSeparator;
    return std::ranges::copy(pair_name(name), out).out;
  }

  LetterSource& records_;
  Shown shown_;
  Array<char> unused_letters_{Window::kBlockSize / 2 - SequenceReader::kMaxNameLength - 1};
  uint64_t offset_ = 0;  // in the stream of lines
  uint64_t record_start_ = 0;
  bool is_in_header_ = false;
};

}  // namespace dmgrep
