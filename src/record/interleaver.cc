#include "record/interleaver.h"

#include "record/sequence_reader.h"

namespace dmgrep {
namespace {

// One of the two files, and a place among its records.
class MateFile {
 public:
  explicit MateFile(std::unique_ptr<Input> input)
      : input_(std::move(input)), reader_(*input_, input_->name()) {}

  const std::string& name() const { return input_->name(); }
  char header_mark() const { return reader_.header_mark(); }
  bool would_block() const { return next_ == batch_.records.size() && reader_.would_block(); }
  const RecordBatch& batch() const { return batch_; }

  // The next record, or the next part of a long one; null at the end. It lives until the next call.
  const Record* next() {
    while (next_ == batch_.records.size()) {
      if (batch_.last) return nullptr;
      reader_.read(unused_letters_, batch_);
      next_ = 0;
    }
    return &batch_.records[next_++];
  }

 private:
  std::unique_ptr<Input> input_;
  SequenceReader reader_;
  Array<char> unused_letters_{16 * kKiB};  // small, to leave the cache to the text
  RecordBatch batch_;
  size_t next_ = 0;
};

class Interleaver : public Source {
 public:
  Interleaver(std::unique_ptr<Input> first, std::unique_ptr<Input> second)
      : first_(std::move(first)), second_(std::move(second)) {}

  size_t read(std::span<char> buffer) override {
    size_t filled = 0;
    while (filled < buffer.size()) {
      if (unread_.empty() && (failure_ || (filled != 0 && would_block()) || !try_to_advance())) break;
      const size_t count = unread_.copy(&buffer[filled], buffer.size() - filled);
      unread_.remove_prefix(count);
      filled += count;
    }
    if (filled == 0 && failure_) std::rethrow_exception(failure_);
    return filled;
  }

  bool would_block() const override { return unread_.empty() && !lacks_line_end_ && turn_->would_block(); }

 private:
  bool try_to_advance() try { return advance(); } catch (const InputError&) {
    failure_ = std::current_exception();
    return true;
  }

  // Sets unread_, or returns false at the end of both files.
  bool advance() {
    if (std::exchange(lacks_line_end_, false)) {
      unread_ = "\n";
      return true;
    }
    const Record* record = turn_->next();
    if (record == nullptr) {
      check_end();
      return false;
    }
    if (turn_->header_mark() != first_.header_mark())
      throw InputError(second_.name(),
                       "one mate is FASTA and the other FASTQ; the first is in " + first_.name());
    const RecordBatch& batch = turn_->batch();
    if (record->is_complete()) end_record(batch.name(*record));
    unread_ = batch.text_of(*record);
    if (!unread_.empty()) last_byte_ = unread_.back();
    lacks_line_end_ = record->is_complete() && last_byte_ != '\n' && last_byte_ != '\r';
    return true;
  }

  void end_record(std::string_view name) {
    if (turn_ == &first_) {
      first_name_ = name;
      turn_ = &second_;
      return;
    }
    if (pair_name(name) != pair_name(first_name_)) {
      throw InputError(second_.name(), "record " + std::to_string(pairs_ + 1) + " is '" + std::string(name) +
                                           "', but in " + first_.name() + " it is '" +
                                           std::string(first_name_) + "'; the mates are out of step");
    }
    ++pairs_;
    turn_ = &first_;
  }

  void check_end() {
    if (turn_ == &second_) refuse_end(second_, first_name_, first_);
    const Record* surplus = second_.next();
    if (surplus == nullptr) return;
    if (first_.header_mark() == '>') unread_ = ">";  // only a header shows that the last pair is whole
    while (!surplus->is_complete()) surplus = second_.next();
    refuse_end(first_, second_.batch().name(*surplus), second_);
  }

  [[noreturn]] void refuse_end(const MateFile& shorter, std::string_view record,
                               const MateFile& longer) const {
    throw InputError(shorter.name(), "ends without a mate for record " + std::to_string(pairs_ + 1) + ", '" +
                                         std::string(record) + "', of " + longer.name());
  }

  MateFile first_;
  MateFile second_;
  MateFile* turn_ = &first_;
  std::string_view first_name_;  // in the batch of first_, which is not read until its next turn
  uint64_t pairs_ = 0;
  std::string_view unread_;
  char last_byte_ = 0;
  bool lacks_line_end_ = false;
  std::exception_ptr failure_;
};

}  // namespace

std::unique_ptr<Source> interleave(std::unique_ptr<Input> first, std::unique_ptr<Input> second) {
  return std::make_unique<Interleaver>(std::move(first), std::move(second));
}

}  // namespace dmgrep
