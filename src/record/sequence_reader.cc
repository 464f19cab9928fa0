#include "record/sequence_reader.h"

#include <algorithm>
#include <array>
#include <utility>

#include "base/bytes.h"
#include "base/hex.h"
#include "base/text.h"
#include "base/unicode.h"

namespace dmgrep {
namespace {

// More lines than this above the first header are not a title, but some other kind of file.
constexpr unsigned kMaxTitleLines = 8;
// A title does not begin with this many bases in a row; a sequence that has lost its header does.
constexpr size_t kBasesInNoTitle = 12;

// On some processors, the kernel copies a file several times more slowly to a buffer that is not aligned.
constexpr size_t kReadAlignment = 64;

constexpr std::string_view kNoSequenceFile = "not FASTA or FASTQ: expected a header that begins with > or @";

bool is_line_end(char byte) { return byte == '\n' || byte == '\r'; }
bool is_blank(char byte) { return byte == ' ' || byte == '\t'; }
bool begins_comment(char byte) { return byte == ';' || byte == '#' || byte == '!'; }
// Files that were joined with cat have a byte-order mark before each one's first header.
bool is_part_of_bom(char byte) { return kUtf8Bom.find(byte) != std::string_view::npos; }

std::string describe(char byte) {
  if (byte > ' ' && byte < '\x7F') return {'\'', byte, '\''};
  const auto value = static_cast<uint8_t>(byte);
  return std::string("byte 0x") + kUpperHexDigits[value / 16] + kUpperHexDigits[value % 16];
}

constexpr size_t kOpeningSize = kKiB;
constexpr std::string_view kSam = "SAM; 'samtools fastq' converts it";

bool is_sam_header(std::string_view name) {
  return name == "HD" || name == "SQ" || name == "RG" || name == "PG";
}

// A record of SAM has two numbers and a name between them after its own name, and then more columns.
bool is_sam_record(std::string_view line) {
  constexpr size_t kColumnsBeforeQuality = 10;
  const std::vector<std::string_view> columns = split(line, '\t');
  const auto is_number = [](std::string_view text) {
    return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
  };
  return columns.size() >= kColumnsBeforeQuality && is_number(columns[1]) && is_number(columns[3]);
}

}  // namespace

std::string_view other_sequence_format(std::string_view opening) {
  if (opening.starts_with(kUtf8Bom)) opening.remove_prefix(kUtf8Bom.size());
  opening.remove_prefix(std::min(opening.find_first_not_of("\r\n"), opening.size()));
  if (opening.starts_with("LOCUS ")) return "GenBank; convert it to FASTA first";
  if (opening.starts_with("ID   ")) return "EMBL or UniProt text; convert it to FASTA first";
  if (opening.starts_with("BAM\1")) return "BAM; 'samtools fastq' converts it";
  if (opening.starts_with("CRAM") && opening.size() > 4 && opening[4] < '\t')
    return "CRAM; 'samtools fastq' converts it";
  return is_sam_record(opening.substr(0, opening.find('\n'))) ? kSam : "";
}

SequenceReader::SequenceReader(Source& source, std::string name, size_t buffer_size)
    : source_(source),
      file_name_(std::move(name)),
      storage_(std::make_unique_for_overwrite<char[]>(buffer_size + kReadAlignment)),
      buffer_(&storage_[-reinterpret_cast<uintptr_t>(storage_.get()) % kReadAlignment], buffer_size) {}

// No state writes more than it has read, so `letters` cannot overflow.
size_t SequenceReader::read(std::span<char> letters, RecordBatch& batch) {
  if (is_refused_) throw InputError::refusal(file_name_, failure_);
  if (!failure_.empty()) throw InputError(file_name_, failure_);
  if (unread_.empty()) unread_ = {buffer_.data(), source_.read(buffer_)};
  batch.clear();
  batch_ = &batch;
  in_ = counted_ = unread_.data();
  in_end_ = in_ + std::min(unread_.size(), letters.size());
  out_ = out_begin_ = letters.data();

  if (header_mark_ == 0) opening_.append(in_, std::min(bytes_left(), kOpeningSize - opening_.size()));

  if (unread_.empty()) finish();
  while (in_ < in_end_ && batch.records.size() < kMaxRecordsPerBatch) step();
  if (in_record_) batch.add(record_, record_name_);

  batch.text = {unread_.data(), in_};
  batch.text_offset = text_offset_;
  text_offset_ += batch.text.size();
  line_ += count_byte({counted_, in_}, '\n');
  unread_.remove_prefix(batch.text.size());
  stream_offset_ += out_ - out_begin_;
  return out_ - out_begin_;
}

void SequenceReader::step() {
  switch (state_) {
    case State::kBetweenRecords:
      return read_between_records();
    case State::kSkippedLine:
      return header_mark_ == 0 ? read_title() : skip_line_then(after_line_);
    case State::kName:
      return read_name();
    case State::kSequenceLineStart:
      return read_sequence_line_start();
    case State::kSequence:
      return read_sequence();
    case State::kPlusLine:
      return read_plus_line();
    case State::kQuality:
      return read_quality();
    case State::kQualityLineEnd:
      return read_quality_line_end();
    case State::kAfterQuality:
      return read_after_quality();
  }
}

void SequenceReader::read_between_records() {
  const char byte = *in_;
  if (header_mark_ == 0 && (byte == '>' || byte == '@')) header_mark_ = byte;
  if (header_mark_ == '@' && !record_name_.empty() && read_plain_records()) return;
  if (header_mark_ != 0 && byte == header_mark_) return begin_record();
  if (is_line_end(byte) || is_blank(byte) || is_part_of_bom(byte)) {
    ++in_;
  } else if (header_mark_ != 0 && !begins_comment(byte)) {
    fail("expected a header that begins with @ after record '" + record_name_ + "'");
  } else if (!begins_comment(byte) && ++title_lines_ > kMaxTitleLines) {
    fail_without_header();
  } else {
    title_bases_ = 0;
    state_ = State::kSkippedLine;
    after_line_ = State::kBetweenRecords;
  }
}

// Most of the time goes here. The first record does not, as it may show that the file is SAM.
bool SequenceReader::read_plain_records() {
  const char* first = in_;
  const size_t records_before = batch_->records.size();
  std::string_view name;
  while (in_ < in_end_ && *in_ == '@' && batch_->records.size() < kMaxRecordsPerBatch) {
    const PlainFastq plain = read_plain_fastq_(in_, bytes_left(), out_);
    if (plain.size == 0 || plain.name_size > kMaxNameLength) break;
    name = {in_ + 1, plain.name_size};
    batch_->add(
        {stream_position(), stream_position() + plain.letters, text_position(), text_position() + plain.size},
        name);
    in_ += plain.size;
    out_ += plain.letters;
    *out_++ = kRecordSeparator;
  }
  if (in_ == first) return false;
  record_name_ = name;
  line_ += count_byte({counted_, first}, '\n') + 4 * (batch_->records.size() - records_before);
  counted_ = in_;
  return true;
}

void SequenceReader::read_title() {
  constexpr std::string_view kBases = "ACGTUNacgtun";
  constexpr size_t kWordsSeen = kBasesInNoTitle + 1;
  for (; in_ < in_end_ && !is_line_end(*in_); ++in_) {
    if (title_bases_ != kWordsSeen) {
      title_bases_ = kBases.find(*in_) == std::string_view::npos ? kWordsSeen : title_bases_ + 1;
    }
    if (*in_ == '\0' || title_bases_ == kBasesInNoTitle) return fail_without_header();
  }
  if (in_ < in_end_) state_ = State::kBetweenRecords;
}

void SequenceReader::read_name() {
  while (record_name_.empty() && in_ < in_end_ && is_blank(*in_)) ++in_;
  const size_t size = kernels_.find_at_most(in_, bytes_left(), ' ');
  if (record_name_.size() + size > kMaxNameLength) {
    record_name_.clear();
    in_record_ = false;
    return fail("the record's name is longer than " + std::to_string(kMaxNameLength) + " bytes");
  }
  record_name_.append(in_, size);
  in_ += size;
  if (in_ == in_end_) return;
  if (*in_ == '\t' && header_mark_ == '@' && record_.start == 0 && is_sam_header(record_name_))
    return refuse_format(kSam);
  skip_line_then(State::kSequenceLineStart);
}

void SequenceReader::read_sequence_line_start() {
  const char byte = *in_;
  const bool is_fastq = header_mark_ == '@';
  if (byte >= 'A' && byte <= 'z') {
    read_sequence();
  } else if (byte == '+' && is_fastq) {
    quality_left_ = stream_position() - record_.start;
    read_plus_line();
  } else if (byte == '>' && !is_fastq) {
    end_record();
  } else if (byte == '@') {
    fail(is_fastq ? "the + line and the quality are missing" : "a FASTQ header in a FASTA file");
  } else if (is_line_end(byte) || is_blank(byte) || is_part_of_bom(byte)) {
    ++in_;
  } else if (begins_comment(byte)) {
    skip_line_then(State::kSequenceLineStart);
  } else {
    state_ = State::kSequence;
  }
}

void SequenceReader::read_sequence() {
  state_ = State::kSequence;
  const LetterKernels::Copied copied = kernels_.copy_letters(in_, bytes_left(), out_);
  in_ += copied.read;
  out_ += copied.written;
  if (in_ == in_end_) return;
  if (is_line_end(*in_)) {
    state_ = State::kSequenceLineStart;
  } else if (!is_blank(*in_)) {
    if (!allows_any_character_) return fail(describe(*in_) + " is no part of a sequence");
    *out_++ = *in_;
  }
  ++in_;
}

void SequenceReader::read_plus_line() {
  state_ = State::kPlusLine;
  if (!advance_to_line_end()) return;
  state_ = State::kQuality;
}

// A quality can begin with any character, so only its length tells where it ends.
void SequenceReader::read_quality() {
  if (quality_left_ == 0) {  // an empty read, whose blank line of quality may be missing
    if (*in_ == '@') return end_record();
    if (*in_++ != '\r') state_ = State::kQualityLineEnd;
    return;
  }
  while (in_ < in_end_ && is_line_end(*in_)) ++in_;
  const size_t size = kernels_.find_at_most(in_, bytes_left(), ' ');
  if (size > quality_left_) return fail_on_quality_length();
  in_ += size;
  quality_left_ -= size;
  if (in_ < in_end_ || quality_left_ == 0) state_ = State::kQualityLineEnd;
}

void SequenceReader::read_quality_line_end() {
  const char byte = *in_;
  const bool is_empty_read = stream_position() == record_.start;
  if (byte == '@' && is_empty_read) return end_record();
  if (!is_blank(byte) && !is_line_end(byte)) return fail_on_quality_length();
  ++in_;
  if (is_blank(byte)) return;
  if (quality_left_ != 0) {
    state_ = State::kQuality;
  } else if (byte == '\r') {
    state_ = State::kAfterQuality;
  } else {
    end_record();
  }
}

void SequenceReader::read_after_quality() {
  if (*in_ == '\n') ++in_;
  end_record();
}

void SequenceReader::finish() {
  if (header_mark_ == 0 && title_lines_ != 0) {
    line_ = 1;
    return fail_without_header();
  }
  if (in_record_ && header_mark_ == '@' && (state_ < State::kPlusLine || quality_left_ != 0)) {
    return fail(state_ < State::kPlusLine ? "the file is truncated: it ends before the quality"
                                          : "the file is truncated, or the quality is too short");
  }
  if (in_record_) end_record();
  batch_->last = true;
}

void SequenceReader::begin_record() {
  record_ = {.start = stream_position(), .text_start = text_position()};
  record_name_.clear();
  in_record_ = true;
  ++in_;
  state_ = State::kName;
}

void SequenceReader::end_record() {
  record_.end = stream_position();
  record_.text_end = text_position();
  batch_->add(record_, record_name_);
  *out_++ = kRecordSeparator;
  in_record_ = false;
  state_ = State::kBetweenRecords;
}

void SequenceReader::skip_line_then(State state) {
  after_line_ = state;
  if (advance_to_line_end()) {
    ++in_;
    state_ = state;
  } else {
    state_ = State::kSkippedLine;
  }
}

bool SequenceReader::advance_to_line_end() {
  for (;; ++in_) {
    in_ += kernels_.find_at_most(in_, bytes_left(), '\r');
    if (in_ == in_end_) return false;
    if (is_line_end(*in_)) return true;
  }
}

// The error waits for the next call, so that the letters before it are searched.
void SequenceReader::fail(std::string_view cause) {
  failure_ = "line " + std::to_string(line_ + count_byte({counted_, in_}, '\n'));
  if (in_record_) failure_ += ", record '" + record_name_ + "'";
  failure_.append(": ").append(cause);
  in_end_ = in_;
}

void SequenceReader::refuse_format(std::string_view format) {
  failure_ = "not FASTA or FASTQ, but " + std::string(format);
  is_refused_ = true;
  in_record_ = false;
  in_end_ = in_;
}

// The whole opening is looked at, so that the message does not depend on where a read has ended.
void SequenceReader::fail_without_header() {
  opening_.append(unread_.substr(in_end_ - unread_.data(), kOpeningSize - opening_.size()));
  std::array<char, kOpeningSize> more;
  for (size_t count = 1; count != 0 && opening_.size() < kOpeningSize && !source_.would_block();) {
    count = source_.read(std::span(more).first(kOpeningSize - opening_.size()));
    opening_.append(more.data(), count);
  }
  const std::string_view format = other_sequence_format(opening_);
  format.empty() ? fail(kNoSequenceFile) : refuse_format(format);
}

void SequenceReader::fail_on_quality_length() {
  fail("the quality is not as long as the sequence, which has " +
       std::to_string(stream_position() - record_.start) + " letters");
}

}  // namespace dmgrep
