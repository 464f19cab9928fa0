#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dmgrep {

// A sequence file is read as one stream of letters, in which this byte follows every record. No letter
// equals it, so a block of many short records can be searched in one call.
inline constexpr char kRecordSeparator = '\n';

struct Record {
  static constexpr uint64_t kOpen = UINT64_MAX;  // the record goes on in the next batch

  uint64_t start = 0;         // of its first letter in the stream
  uint64_t end = kOpen;       // where its letters stop
  uint64_t text_start = 0;    // of its header in the file
  uint64_t text_end = kOpen;  // one past its last byte in the file
  uint32_t name_start = 0;    // in RecordBatch::names
  uint32_t name_size = 0;

  // Its separator is in this batch.
  bool is_complete() const { return text_end != kOpen; }
};

// What the two mates of a pair have in common: a name without its final /1 or /2.
inline std::string_view pair_name(std::string_view name) {
  if (name.ends_with("/1") || name.ends_with("/2")) name.remove_suffix(2);
  return name;
}

// Says what one stretch of the stream of letters is made of.
struct RecordBatch {
  // The first may have begun in an earlier batch and the last may be open. A name is complete once the
  // record has a letter or has ended.
  std::vector<Record> records;
  std::string names;
  std::string_view text;     // the bytes of the file behind this batch, valid until the next read
  uint64_t text_offset = 0;  // of those in the file
  bool last = false;         // the stream ends here

  std::string_view name(const Record& record) const {
    return {names.data() + record.name_start, record.name_size};
  }
  // As much of it as this batch has.
  std::string_view text_of(const Record& record) const {
    const uint64_t from = std::max(record.text_start, text_offset);
    return text.substr(from - text_offset, record.text_end - from);
  }
  void add(Record record, std::string_view name) {
    record.name_start = static_cast<uint32_t>(names.size());
    record.name_size = static_cast<uint32_t>(name.size());
    names.append(name);
    records.push_back(record);
  }
  void clear() {
    records.clear();
    names.clear();
    text = {};
    last = false;
  }
};

class LetterSource {
 public:
  virtual ~LetterSource() = default;

  // Writes the next bytes of the stream, as the file spells them, and returns how many: possibly none, even
  // before the last batch. `letters` must not be empty, and its size also limits that of `batch.text`.
  // Throws InputError, but only after all the letters before the damage have been delivered.
  virtual size_t read(std::span<char> letters, RecordBatch& batch) = 0;
  // True when read() might wait for another program.
  virtual bool would_block() const = 0;
};

}  // namespace dmgrep
