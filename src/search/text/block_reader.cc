#include "search/text/block_reader.h"

#include <algorithm>
#include <vector>

#include "base/bytes.h"
#include "match/line_error.h"
#include "run/stopwatch.h"

namespace dmgrep {
namespace {

// Enough for most lines that cross from one block to the next, and free of charge.
constexpr size_t kLeastLookbehind = 4 * kKiB;

static_assert(RecordReader::kReadBytes >= SectionText::kHeadBytes);

}  // namespace

BlockReader::BlockReader(size_t lookbehind, const RecordRules& rules, Nuls nuls, Budget& budget)
    : rules_(rules),
      parses_(rules.parses_records()),
      lookbehind_(parses_ ? 0 : std::max(lookbehind, kLeastLookbehind)),
      window_(lookbehind_, budget, kBlockSize),
      text_(rules, nuls) {
  if (parses_ || rules.header) records_.emplace(rules, budget);
}

uint64_t BlockReader::begin(Section& section, uint64_t offset) {
  section_ = &section;
  notes_ = FormNotes(rules_, section.input().name(), section.begin == 0);
  failure_ = nullptr;
  start_ = offset;
  lines_ = 0;
  gave_up_at_ = kNowhere;
  has_met_spans_ = false;
  window_.reset(offset);
  shape_ = {.offset = offset};
  return offset;
}

uint64_t BlockReader::open_bytes(Section& section, uint64_t before, uint64_t after) {
  records_skipped_ = 0;
  return begin(section, text_.open_bytes(section, before, after));
}

uint64_t BlockReader::open_lines(Section& section, FunctionRef<void()> use_head) {
  const uint64_t offset = text_.open_lines(section, window_.space());
  records_skipped_ = offset > section.begin ? 1 : 0;
  return begin(section, records_ ? skip_head(section, offset, use_head) : offset);
}

// Every section of a table reads the head for itself.
uint64_t BlockReader::skip_head(Section& section, uint64_t offset, FunctionRef<void()> use_head) {
  const std::string& name = section.input().name();
  if (section.is_whole()) {
    const Stopwatch waiting;
    records_->open(text_, name, [&] { return section.wait_for_bytes(waiting.seconds()); });
    use_head();
    records_skipped_ = records_->head().records;
    return records_->offset();
  }
  RangeSource file(section.input());
  records_->open(file, name, [] { return true; });
  use_head();
  if (records_->is_csv()) return move_to_own_records(section);
  const std::string_view head = records_->head_text();
  records_skipped_ += count_byte(head.substr(std::min<uint64_t>(offset, head.size())), rules_.line_end);
  records_->resume(text_, offset,
                   [&section, offset] { return section.lines_before() + (offset > section.begin ? 1 : 0); });
  return records_->offset();
}

uint64_t BlockReader::move_to_own_records(Section& section) {
  auto [first, next] = section.find_records([&](const RecordPlace& from, uint64_t offset) {
    return records_->find_record(section.input(), from, offset);
  });
  if (first.offset == kNowhere) first.offset = next.offset = section.input().size();
  text_.move_to(first.offset, next.offset);
  records_skipped_ = 0;
  records_->resume(text_, first.offset, [lines = first.lines] { return lines; });
  return first.offset;
}

Block BlockReader::next() {
  rejections_taken_ = 0;
  Block block;
  try {
    if (parses_) {
      block = records_->next();
    } else {
      const size_t count = records_ ? records_->read(window_.space()) : text_.read(window_.space());
      block = window_.commit(count, count == 0);
    }
  } catch (const InputError&) {
    failure_ = std::current_exception();
    window_.space();
    block = window_.commit(0, true);
    block.offset = shape_.end();
  }
  shape_ = parses_ && !failure_ ? records_->shape() : block;
  notes_.look_at(block, shape_, parses_ ? &records_->head().table : nullptr);
  return block;
}

void BlockReader::check() const {
  if (failure_) std::rethrow_exception(failure_);
}

bool BlockReader::scan(Scanner& scanner, Block& block, HitSink sink) try {
  if (parses_) return scan_spans(scanner, block, sink);
  const bool goes_on = failure_ ? scanner.scan_cut_short(block, sink) : scanner.scan(block, sink);
  if (counts_lines_) lines_ += count_byte(block.view(), rules_.line_end);
  return goes_on;
} catch (const LineError& error) {
  gave_up_at_ = error.offset;
  block = block.slice(block.offset, std::max(block.offset, error.offset));
  shape_ = shape_.slice(block.offset, block.end());
  block.last = shape_.last = true;
  const std::string place = parses_ ? records_->place_of(block.end())
                                    : section_->input().name() + ':' +
                                          std::to_string(count_earlier_lines() + lines_ +
                                                         count_byte(block.view(), rules_.line_end) + 1);
  failure_ = std::make_exception_ptr(InputError::refusal(place, error.what()));
  return false;
}

uint64_t BlockReader::count_earlier_lines() const {
  if (section_->is_whole()) return records_skipped_;
  std::vector<char> buffer(Window::kBlockSize);
  RangeSource range(section_->input(), 0, start_);
  uint64_t lines = 0;
  while (const size_t count = range.read(buffer))
    lines += count_byte({buffer.data(), count}, rules_.line_end);
  return lines;
}

bool BlockReader::scan_spans(Scanner& scanner, const Block& block, HitSink sink) {
  const auto spans = [this](SpanSink take) {
    return cut_spans([&](std::span<const SpanPiece> pieces) {
      has_met_spans_ = true;
      return take(pieces);
    });
  };
  return scanner.scan_spans(block, spans, sink);
}

void BlockReader::report(const RecordReader::Rejection& rejection) {
  if (rejection.cause != nullptr)
    section_->complain(InputError(records_->place_of(rejection.record.begin), rejection.cause));
}

}  // namespace dmgrep
