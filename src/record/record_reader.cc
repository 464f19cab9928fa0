#include "record/record_reader.h"

#include <cstring>

#include "base/bytes.h"
#include "record/form_notes.h"
#include "run/diagnostic.h"

namespace dmgrep {
namespace {

constexpr const char* kLongRecord = "a long record";

}  // namespace

RecordReader::RecordReader(const RecordRules& rules, Budget& budget)
    : rules_(rules),
      budget_(budget),
      json_(rules.json_path),
      text_(kFreeBytes, budget, kLongRecord),
      shape_text_(kFreeBytes, budget, kLongRecord),
      decoded_(kFreeBytes, budget, kLongRecord) {}

void RecordReader::open(Source& source, std::string name, FunctionRef<bool()> more_is_coming) {
  name_ = std::move(name);
  head_ = {};
  resume(source, 0, [] { return 0; });
  if (rules_.format == RecordFormat::kJsonLines) return;
  for (size_t wanted = TableSample::kBytes;;) {
    if (size_ < wanted && !has_ended_) read_more();
    try {
      // A long first record is not examined after every read, which would take quadratic time.
      while (size_ < wanted && !has_ended_ &&
             (wanted > TableSample::kBytes || (rules_.guesses_delimiter && more_is_coming())))
        read_more();
    } catch (const InputError&) {
      // The source throws again when the records before the damage have been read.
    }
    const TableSample sample{
        {text(), std::min(size_, wanted)}, has_ended_ && size_ <= wanted, shape_text_.data()};
    if (rules_.drops_cr()) note_if_lines_end_in_cr(sample.text, name_);
    if (std::optional<TableHead> head = read_table_head(sample, rules_, name_)) {
      head_ = std::move(*head);
      break;
    }
    if (size_ >= wanted) wanted *= 2;
  }
  begin_ = examined_ = head_.size;
  head_lines_ = count_byte(head_text(), rules_.line_end);
}

RecordPlace RecordReader::find_record(const Storage& file, RecordPlace from, uint64_t offset) {
  if (from.offset < head_.size) from = {head_.size, head_.records, head_lines_};
  if (from.offset >= offset) return from;
  QuoteState quotes;
  for (size_t count = 0; from.offset <= offset + kMaxRecordBytes; from.offset += count) {
    constexpr size_t kBeyond = 4 * kKiB;  // the record probably ends that soon
    count = file.read_at(
        from.offset,
        {text(), from.offset < offset ? std::min(kReadBytes, offset - from.offset + kBeyond) : kReadBytes});
    if (count == 0) break;
    hide_in_shape({0, count}, from.offset, quotes);
    const std::string_view shape(shape_text_.data(), count);
    const size_t end = shape.find('\n', offset - std::min(offset, from.offset + 1));
    if (end != std::string_view::npos) count = end + 1;
    from.records += count_byte(shape.substr(0, count), '\n');
    from.lines += count_byte({text(), count}, '\n');
    if (end != std::string_view::npos) return {from.offset + count, from.records, from.lines};
  }
  return {kNowhere};
}

void RecordReader::resume(Source& source, uint64_t offset, std::function<uint64_t()> lines_before) {
  source_ = &source;
  lines_before_ = std::move(lines_before);
  offset_ = counted_to_ = offset;
  lines_ = begin_ = examined_ = size_ = 0;
  has_ended_ = false;
  quotes_ = {};
  watches_quotes_ = is_csv() && rules_.tidy;
  drop_consumed();
  while (offset_ + size_ < head_.size && !has_ended_) read_more();
  begin_ = examined_ = std::min<uint64_t>(std::max(head_.size, offset) - offset, size_);
}

void RecordReader::read_more() {
  if (size_ - begin_ > kMaxRecordBytes) {
    refuse(std::string("a record of more than 64 MiB, which is the limit") +
           (is_csv() ? "; is a quote left open?" : ""));
  }
  const size_t room = std::min(kReadBytes, kMaxRecordBytes + 1 - (size_ - begin_));
  try {
    text_.grow_to(size_ + room);
    if (is_csv()) shape_text_.grow_to(size_ + room);
  } catch (const BudgetExceeded&) {
    refuse_for_memory();
  }
  const size_t count = source_->read({text() + size_, room});
  has_ended_ = count == 0;
  size_ += count;
}

// Measures the rest of the record, so as to name a size that will do.
void RecordReader::refuse_for_memory() {
  constexpr uint64_t kCopies = 4;  // text and shape, each twice as long while the head is looked for
  const std::string place = place_of(offset());
  QuoteState quotes;
  uint64_t size = 0;
  const auto ends_record = [&](char byte) {
    ++size;
    return (!is_csv() || quotes.step(byte, head_.table.delimiter)) && byte == rules_.line_end;
  };
  std::string_view bytes(text() + begin_, size_ - begin_);
  while (!bytes.empty() && size <= kMaxRecordBytes && std::ranges::none_of(bytes, ends_record))
    bytes = {text(), source_->read({text(), kReadBytes})};
  throw BudgetExceeded("the record at line " + place.substr(name_.size() + 1),
                       budget_.used() + kCopies * std::max<uint64_t>(size, size_));
}

size_t RecordReader::read(std::span<char> buffer) {
  if (begin_ == size_) return has_ended_ ? 0 : source_->read(buffer);
  const size_t count = std::string_view(text() + begin_, size_ - begin_).copy(buffer.data(), buffer.size());
  begin_ += count;
  return count;
}

void RecordReader::drop_consumed() {
  if (begin_ != 0) {
    lines_ += count_byte({text() + (counted_to_ - offset_), text() + begin_}, rules_.line_end);
    std::memmove(text(), text() + begin_, size_ - begin_);
    if (is_csv()) std::memmove(shape_text_.data(), shape_text_.data() + begin_, examined_ - begin_);
    counted_to_ = offset_ += begin_;
    examined_ -= begin_;
    size_ -= std::exchange(begin_, 0);
  }
  for (ElasticBuffer* buffer : {&text_, &shape_text_, &decoded_}) buffer->shrink_to(size_);
}

// `offset` is that of text(). The head has been read, so a BOM has come whole.
void RecordReader::hide_in_shape(Range part, uint64_t offset, QuoteState& quotes) {
  if (part.begin == 0 && starts_with_bom({text(), part.end}, offset, rules_))
    part.begin = kUtf8Bom.copy(shape_text_.data(), kUtf8Bom.size());
  hide_quoted({text() + part.begin, part.size()}, head_.table.delimiter, quotes,
              shape_text_.data() + part.begin);
}

// 0 if no record is whole yet.
size_t RecordReader::end_of_records() {
  const size_t from = std::exchange(examined_, size_);
  const char* shape = is_csv() ? shape_text_.data() : text();
  if (is_csv() && from < size_) hide_in_shape({from, size_}, offset_, quotes_);
  const char* found =
      from < size_ ? platform::find_last_byte(shape + from, rules_.line_end, size_ - from) : nullptr;
  return found == nullptr ? 0 : found + 1 - shape;
}

Block RecordReader::next() {
  drop_consumed();
  rejections_.clear();
  size_t end = 0;
  while ((end = end_of_records()) == 0 && !has_ended_) read_more();
  const bool last = end == 0;
  if (last) {
    if (quotes_.inside) refuse("a quote in this record is never closed");
    end = size_;
    text()[end] = '\n';
  }
  begin_ = end;
  shape_ = {is_csv() ? shape_text_.data() : text(), end, offset_, 0, last};
  if (watches_quotes_) note_odd_quotes();
  return {text(), end, offset_, 0, last};
}

// A quote that was meant as text swallows the records up to the next one. That is likely if text follows the
// second, or if tabs separate the cells, as most such files have no quoting.
void RecordReader::note_odd_quotes() {
  const char delimiter = head_.table.delimiter;
  const std::string_view block(text(), shape_.size);
  const bool suspects_tabs = delimiter == '\t' && count_byte(block, '\n') != count_byte(shape_.view(), '\n');
  if (!quotes_.has_met_stray && !suspects_tabs) return;
  QuoteState quotes;
  size_t record = 0;
  for (size_t at = starts_with_bom(block, offset_, rules_) ? kUtf8Bom.size() : 0; at < block.size(); ++at) {
    if (quotes.step(block[at], delimiter) && block[at] == '\n') record = at + 1;
    if (!quotes.has_met_stray && !(suspects_tabs && quotes.inside && block[at] == '\n')) continue;
    watches_quotes_ = false;
    return note(place_of(offset_ + record) + ": note: " +
                    (quotes.has_met_stray ? "text follows a closing quote" : "a cell in quotes spans lines") +
                    "; if its opening quote is meant as text, double it and put the cell in quotes",
                "odd quotes");
  }
}

bool RecordReader::cut_values(Range records, ValueSink sink, JsonLines::Rejector reject) const {
  std::string_view lines(text() + (records.begin - offset_), records.size());
  if (starts_with_bom(lines, records.begin, rules_)) lines.remove_prefix(kUtf8Bom.size());
  if (rules_.format == RecordFormat::kJsonLines) return json_.cut_values(lines, sink, reject);
  return cut_cells(head_.table, lines, shape_.at(offset_of(lines.data())), sink);
}

bool RecordReader::cut_values(Range records, ValueSink sink) const {
  return cut_values(records, sink, [](std::string_view, const char*) {});
}

bool RecordReader::cut_spans(SpanSink sink) {
  const std::string_view block(text(), shape_.size);
  const bool has_value_end =
      rules_.decodes_values() && block.find(RecordRules::kValueEnd) != std::string_view::npos;
  std::array<SpanPiece, kValueBatch> spans;
  const auto give = [&](std::span<const Value> values) {
    // A value is decoded to the place that it has in this stretch of the text.
    const char* first = values.front().data;
    bool has_room = false;
    for (size_t index = 0; index < values.size(); ++index) {
      const Value& value = values[index];
      spans[index].start = offset_of(value.data);
      spans[index].bytes = value.raw();
      if (!value.has_escapes() && !has_value_end) continue;
      if (!std::exchange(has_room, true)) decoded_.grow_to(values.back().end() - (first = value.data));
      char* out = decoded_.data() + (value.data - first);
      spans[index].bytes = {out, decode_value(value, out)};
      if (has_value_end)
        std::replace(out, out + spans[index].bytes.size(), RecordRules::kValueEnd, RecordRules::kForValueEnd);
    }
    return sink({spans.data(), values.size()});
  };
  const auto reject = [this](std::string_view line, const char* cause) {
    const uint64_t begin = offset_of(line.data());
    const Range record{
        begin == kUtf8Bom.size() && starts_with_bom({text(), size_}, offset_, rules_) ? 0 : begin,
        begin + line.size()};
    if (cause == nullptr && !rejections_.empty() && rejections_.back().record.end == begin) {
      rejections_.back().record.end = record.end;
    } else {
      rejections_.push_back({record, cause});
    }
  };
  return cut_values({offset_, shape_.end()}, give, reject);
}

std::string RecordReader::place_of(uint64_t offset) {
  const auto [from, to] = std::minmax(offset, counted_to_);
  const uint64_t between = count_byte({text() + (from - offset_), to - from}, rules_.line_end);
  lines_ = offset > counted_to_ ? lines_ + between : lines_ - between;
  counted_to_ = offset;
  return name_ + ":" + std::to_string(lines_before_() + lines_ + 1);
}

void RecordReader::refuse(std::string_view cause) { throw InputError::refusal(place_of(offset()), cause); }

}  // namespace dmgrep
