#pragma once

// Reads FASTA or FASTQ, detected from the first header, in constant memory. It is a state machine that can
// stop after any byte; within a state, vector kernels run to the next byte that might change it.

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "base/window.h"
#include "io/source.h"
#include "record/letters.h"
#include "record/plain_fastq.h"
#include "record/sequence_records.h"

namespace dmgrep {

// Empty unless a file that starts so holds sequences in some other way; then its format, and how to convert
// it.
std::string_view other_sequence_format(std::string_view opening);

class SequenceReader : public LetterSource {
 public:
  static constexpr size_t kMaxNameLength = 16 * kKiB;
  static constexpr size_t kMaxRecordsPerBatch = 2048;

  // `name` is the file's, for messages. `source` must outlive the reader.
  SequenceReader(Source& source, std::string name, size_t buffer_size = Window::kBlockSize);

  size_t read(std::span<char> letters, RecordBatch& batch) override;
  bool would_block() const override { return unread_.empty() && source_.would_block(); }

  // For a list, whose sequences may be expressions: only blanks and line ends are left out of a line.
  void allow_any_character() { allows_any_character_ = true; }
  // '>' or '@', or 0 until the first header has been read.
  char header_mark() const { return header_mark_; }
  // How many lines above that header were passed over, although they are no comments.
  unsigned title_lines() const { return title_lines_; }

 private:
  enum class State : uint8_t {
    kBetweenRecords,
    kSkippedLine,  // a comment, a title or the rest of a header; `after_line_` follows
    kName,
    kSequenceLineStart,
    kSequence,
    kPlusLine,
    kQuality,
    kQualityLineEnd,
    kAfterQuality,
  };

  void step();
  void read_between_records();
  bool read_plain_records();
  void read_title();
  void read_name();
  void read_sequence_line_start();
  void read_sequence();
  void read_plus_line();
  void read_quality();
  void read_quality_line_end();
  void read_after_quality();
  void finish();

  void begin_record();
  void end_record();
  void skip_line_then(State state);
  bool advance_to_line_end();
  size_t bytes_left() const { return in_end_ - in_; }
  uint64_t text_position() const { return text_offset_ + (in_ - unread_.data()); }
  uint64_t stream_position() const { return stream_offset_ + (out_ - out_begin_); }
  void fail(std::string_view cause);
  void fail_on_quality_length();
  void refuse_format(std::string_view format);
  void fail_without_header();

  Source& source_;
  std::string file_name_;
  std::unique_ptr<char[]> storage_;
  std::span<char> buffer_;
  std::string_view unread_;
  LetterKernels kernels_ = letter_kernels();
  PlainFastqKernel read_plain_fastq_ = plain_fastq_kernel();

  uint64_t text_offset_ = 0;  // of unread_
  uint64_t line_ = 1;         // of counted_
  uint64_t stream_offset_ = 0;
  State state_ = State::kBetweenRecords;
  State after_line_ = State::kBetweenRecords;
  bool allows_any_character_ = false;
  char header_mark_ = 0;
  unsigned title_lines_ = 0;
  size_t title_bases_ = 0;  // how many bases the title line begins with
  bool in_record_ = false;
  Record record_;
  std::string record_name_;
  uint64_t quality_left_ = 0;
  std::string opening_;  // the first bytes of a file that has shown no header yet
  std::string failure_;
  bool is_refused_ = false;

  // Within one call of read().
  const char* in_ = nullptr;
  const char* counted_ = nullptr;
  const char* in_end_ = nullptr;
  char* out_begin_ = nullptr;
  char* out_ = nullptr;
  RecordBatch* batch_ = nullptr;
};

}  // namespace dmgrep
