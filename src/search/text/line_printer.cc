#include "search/text/line_printer.h"

#include "base/utf8_check.h"
#include "report/characters.h"

namespace dmgrep {
namespace {

constexpr uint64_t kCheckedAhead = 1024;  // checking so much takes about as long as checking one line

}  // namespace

LinePrinter::LinePrinter(const TextSettings& text, const BlockReader& reader)
    : report_(text.report),
      reader_(reader),
      replacement_(text.replacement),
      withholds_invalid_(text.withholds_invalid),
      line_end_(text.records.line_end),
      writer_(report_),
      backlog_(reader.lookbehind(), text.backlog_memory, text.budget),
      matches_(text.hits_overlap ? text.matcher.longest_hit() : 0, text.budget) {
  const Color& match = report_.invert ? report_.colors.context_match : report_.colors.match;
  // Context may come from an earlier block, whose records can no longer be parsed.
  const bool decodes = text.records.decodes_values();
  shows_matches_ = (report_.only_matching || !match.is_plain() || replacement_ != nullptr) &&
                   (!report_.invert || (!decodes && (before_context_ != 0 || after_context_ != 0)));
  if (decodes && shows_matches_) values_.emplace(*reader.records(), replacement_, matches_, writer_);
}

void LinePrinter::open(Section& section, uint64_t start) {
  Input& input = section.input();
  writer_.open(section.output(), input.name(), section.show_name, size_if_plain(input));
  copies_runs_ = writer_.is_verbatim() && !shows_matches_ && !report_.only_matching &&
                 separator_line_.empty() && before_context_ == 0 && after_context_ == 0;
  backlog_.open(input);
  matches_.clear();
  numbers_ = LineNumbers(section, start, reader_.records_skipped(), line_end_);
  printed_to_ = kNowhere;
  held_from_ = start;
  held_lines_ = 0;
  owed_ = report_.passthru ? after_context_ : 0;
  withheld_ = false;
}

void LinePrinter::begin_block(const Block& block) {
  block_ = block;
  backlog_.set_block(block);
  valid_ = {};
}

void LinePrinter::end_block() {
  if (report_.line_number) numbers_.end_block(reader_.shape());
  backlog_.keep_from(held_from_);
  matches_.drop_before(held_from_);
}

// For a stretch that is in memory.
inline bool LinePrinter::is_utf8(uint64_t begin, uint64_t end) {
  if (begin < valid_.begin || end > valid_.end) {
    const uint64_t checked_to = std::clamp(begin + kCheckedAhead, end, block_.end());
    valid_ = {begin, begin + valid_utf8_length(block_.slice(begin, checked_to).view())};
  }
  const auto is_edge = [this](uint64_t at) {
    return at == valid_.end || !is_utf8_continuation(*block_.at(at));
  };
  return end <= valid_.end && is_edge(begin) && is_edge(end);
}

bool LinePrinter::try_select_run(uint64_t begin, uint64_t end) {
  return copies_runs_ && try_copy(begin, end);
}

bool LinePrinter::try_copy(uint64_t begin, uint64_t end) {
  const std::optional<std::string_view> run = backlog_.view(begin, end);
  if (!run || run->back() != line_end_ || (withholds_invalid_ && !is_utf8(begin, end))) return false;
  writer_.write(*run);
  held_from_ = end;
  return true;
}

void LinePrinter::select(uint64_t begin, uint64_t end) {
  if (try_select_run(begin, end)) return;
  if (held_from_ != printed_to_) writer_.write(separator_line_);
  const uint64_t number = number_at(begin);
  for (; held_lines_ != 0; --held_lines_) {
    const uint64_t next = end_of_held(held_from_);
    print(LineKind::kContext, number - held_lines_, held_from_, next);
  }
  print(LineKind::kSelected, number, begin, end);
  owed_ = after_context_;
}

void LinePrinter::pass(uint64_t begin, uint64_t end) {
  if (report_.passthru && !report_.color && writer_.is_verbatim() && begin < end && try_copy(begin, end))
    return;
  for (; owed_ != 0 && begin < end; --owed_) {
    const uint64_t next = std::min(next_line_start(reader_.shape(), begin, line_end_), end);
    print(LineKind::kContext, number_at(begin), begin, next);
    begin = next;
  }
  if (begin < end) hold(begin, end);
}

void LinePrinter::hold(uint64_t begin, uint64_t end) {
  uint64_t lines = 0;
  uint64_t from = end;
  for (; lines < before_context_ && from > begin; ++lines) {
    from = line_start(reader_.shape(), from - 1, begin, line_end_);
  }
  if (lines == before_context_) {
    held_from_ = from;
    held_lines_ = lines;
    return;
  }
  for (held_lines_ += lines; held_lines_ > before_context_; --held_lines_) {
    held_from_ = end_of_held(held_from_);
  }
}

// The block's shape is of no help, as the record may be in an earlier one.
uint64_t LinePrinter::end_of_held(uint64_t begin) {
  const RecordReader* csv =
      reader_.records() != nullptr && reader_.records()->is_csv() ? reader_.records() : nullptr;
  QuoteState quotes;
  for (uint64_t offset = begin;;) {
    std::string_view piece = backlog_.some_at(offset);
    size_t found = csv != nullptr && offset == 0 && piece.starts_with(kUtf8Bom) ? kUtf8Bom.size() : 0;
    if (csv == nullptr) found = piece.find(line_end_);
    while (csv != nullptr && found < piece.size() &&
           !(quotes.step(piece[found], csv->head().table.delimiter) && piece[found] == line_end_)) {
      ++found;
    }
    if (found < piece.size()) return offset + found + 1;
    offset += piece.size();
  }
}

void LinePrinter::print(LineKind kind, uint64_t number, uint64_t begin, uint64_t end) {
  const Range record{begin, end};
  printed_to_ = held_from_ = end;
  if (end < block_.end() || *block_.at(end - 1) == line_end_) {
    numbers_.pass_line(begin, end);
    --end;
  }
  const Range line{begin, end};
  if (shows_matches_) matches_.drop_before(begin);
  if (report_.only_matching)
    return holds_matches(kind) ? print_matches(kind, number, values_ ? record : line) : void();
  if (withholds(begin, end)) return;

  writer_.write_head(kind, number, begin, begin == end);
  if (shows_matches_ || writer_.colors_line(kind)) {
    write_rest(kind, holds_matches(kind) ? write_through_matches(kind, values_ ? record : line) : begin, end);
  } else if (const std::optional<std::string_view> whole = backlog_.view(begin, end)) {
    writer_.write(*whole);
  } else {
    writer_.write_stream(text(begin, end));
  }
  writer_.end_line();
}

void LinePrinter::print_matches(LineKind kind, uint64_t number, Range record) {
  const auto print_match = [&](uint64_t offset, PatternId pattern, TextStream match) {
    writer_.write_head(kind, number, offset, false);
    write_match(kind, pattern, match);
    writer_.end_line();
  };
  if (values_) {
    return values_->visit_matches(record, [&](uint64_t offset, PatternId pattern, TextStream match) {
      const bool is_withheld = withholds_invalid_ && !is_valid_utf8_stream(match);
      withheld_ |= is_withheld;
      if (!is_withheld) print_match(offset, pattern, match);
    });
  }
  while (const std::optional<LineMatches::Match> match = matches_.take_before(record.end)) {
    if (withholds(match->start, match->end)) return;
    const std::optional<std::string_view> whole = backlog_.view(match->start, match->end);
    if (whole && replacement_ == nullptr && !report_.color) {
      writer_.write_head(kind, number, match->start, false);
      writer_.write(*whole);
      writer_.end_line();
    } else {
      print_match(match->start, match->pattern, text(match->start, match->end));
    }
  }
}

// Returns how far it has written.
uint64_t LinePrinter::write_through_matches(LineKind kind, Range record) {
  if (values_) return values_->write_through_matches(record, block_.at(record.begin));
  uint64_t written = record.begin;
  while (const std::optional<LineMatches::Match> match = matches_.take_before(record.end)) {
    writer_.write_lead(kind, text(written, match->start));
    write_match(kind, match->pattern, text(match->start, match->end));
    written = match->end;
  }
  return written;
}

void LinePrinter::write_match(LineKind kind, PatternId pattern, TextStream match) {
  if (replacement_ == nullptr) return writer_.write_match(kind, match);
  writer_.write_match(kind, [&](TextVisitor visit) { replacement_->visit(pattern, visit); });
}

// A CR at the end stays outside the line's colour, whose last step erases from the cursor on.
void LinePrinter::write_rest(LineKind kind, uint64_t begin, uint64_t end) {
  uint64_t colored_end = end;
  if (begin < end) backlog_.visit(end - 1, end, [&](std::string_view last) { colored_end -= last == "\r"; });
  if (begin < colored_end) writer_.write_tail(kind, text(begin, colored_end));
  writer_.write_stream(text(colored_end, end));
}

bool LinePrinter::withholds(uint64_t begin, uint64_t end) {
  if (!withholds_invalid_) return false;
  const bool valid = backlog_.view(begin, end) ? is_utf8(begin, end) : is_valid_utf8_stream(text(begin, end));
  withheld_ |= !valid;
  return !valid;
}

}  // namespace dmgrep
