#include "match/regex/expression_scanner.h"

#include <algorithm>

#include "record/lines.h"

namespace dmgrep {
namespace {

constexpr const char* kScannerMemory = "searching with these expressions";
// These are round choices, which affect only speed.
constexpr uint64_t kBytesBeforeTables = 4 * kKiB;
// The tables go through this much text in the time that it takes to find a line by a literal.
constexpr uint64_t kBytesPerChosenLine = 48;
// Where the literals save no work, they pause for this long.
constexpr size_t kPausedPieces = 31;

std::unique_ptr<Scanner> make_literal_scanner(const ExpressionSet& expressions, Budget& budget) {
  const Matcher* matcher = expressions.literal_matcher();
  if (matcher == nullptr) return nullptr;
  return matcher->make_scanner(budget, expressions.has_one_owner() ? Wanted::kOnePerLine : Wanted::kEveryHit);
}

}  // namespace

ExpressionScanner::ExpressionScanner(const ExpressionSet& expressions, Budget& budget)
    : expressions_(expressions),
      budget_(budget),
      line_end_(expressions.options().matcher.rules.records.line_end),
      tried_on_line_(budget, kScannerMemory, expressions.size()),
      cursors_(budget, kScannerMemory, expressions.size()),
      literal_scanner_(make_literal_scanner(expressions, budget)),
      searcher_(expressions, budget) {}

uint64_t ExpressionScanner::own_bytes(const ExpressionSet& expressions) {
  return expressions.size() * (sizeof(uint64_t) + sizeof(Cursor)) + expressions.program_floor();
}

bool ExpressionScanner::find(const Block& lines, Goal goal, HitSink sink, const Resume* resume) {
  HitBuffer hits(sink);
  goal_ = goal;
  hits_ = &hits;
  resume_ = resume;
  try {
    suits_tables(lines) ? search_with_tables(lines) : search_by_lines(lines);
  } catch (const LineError&) {
    if (hits.flush()) throw;  // unless the lines before it were all that is wanted
  }
  hits_ = nullptr;
  return hits.flush();
}

bool ExpressionScanner::suits_tables(const Block& lines) {
  const bool is_each = goal_ == Goal::kEachByEnd || goal_ == Goal::kEachByStart;
  if (resume_ != nullptr || goal_ == Goal::kEveryStart || (is_each && expressions_.size() != 1)) return false;
  bytes_seen_ += lines.size;
  // RE2 is slow to compile Unicode's classes.
  if (!has_tried_tables_ &&
      (bytes_seen_ >= kBytesBeforeTables || ascii_prefix_length(lines.view()) != lines.size)) {
    has_tried_tables_ = true;
    tables_ = TableSearcher::make(expressions_, budget_);
    literals_select_ = true;
    for (uint32_t expression = 0; tables_ && expression < expressions_.size(); ++expression)
      literals_select_ &= expressions_.is_proved_by_literal(expression);
  }
  return tables_ && !(goal_ == Goal::kLines && literals_select_);
}

void ExpressionScanner::search_with_tables(const Block& lines) {
  for (uint64_t from = lines.offset; from < lines.end() && !hits_->stopped();) {
    const uint64_t least_end = std::min(from + TableSearcher::kPieceBytes, lines.end());
    const Block piece =
        lines.slice(from, std::min(next_line_start(lines, least_end, line_end_), lines.end()));
    choose_runs(piece);
    if (runs_.size() > 1 && total_size(runs_) <= TableSearcher::kPieceBytes && search_joined_runs(piece))
      runs_.clear();
    for (const Range run : runs_) {
      const Block part = piece.slice(run.begin, run.end);
      if (!try_tables(part, *hits_)) search_by_lines(part);
    }
    from = piece.end();
  }
}

bool ExpressionScanner::try_tables(const Block& lines, HitBuffer& hits) {
  if (tables_ && (goal_ == Goal::kLines ? tables_->select(lines, hits) : tables_->list(lines, hits)))
    return true;
  if (tables_ && tables_->is_spent()) tables_.reset();
  return false;
}

// Side by side, short runs keep all the lanes of the tables busy.
bool ExpressionScanner::search_joined_runs(const Block& piece) {
  joined_.resize(TableSearcher::kPieceBytes + kBlockPadding);
  char* end = joined_.data();
  for (const Range run : runs_) end = std::copy_n(piece.at(run.begin), run.size(), end);
  const Range* run = runs_.data();
  uint64_t left_out = 0;  // between the first run and this one
  const auto put_back = [&](std::span<const Hit> hits) {
    for (const Hit& hit : hits) {
      for (; run != &runs_.back() && hit.start + left_out >= run->end; ++run)
        left_out += run[1].begin - run->end;
      hits_->add({hit.start + left_out, hit.end + left_out, hit.pattern});
    }
    return !hits_->stopped();
  };
  HitBuffer joined_hits(put_back);
  const bool is_done = try_tables(
      {joined_.data(), static_cast<size_t>(end - joined_.data()), runs_[0].begin, 0, true}, joined_hits);
  joined_hits.flush();
  return is_done;
}

// Picks the runs of lines that may match.
void ExpressionScanner::choose_runs(const Block& piece) {
  runs_.clear();
  if (!literal_scanner_ || !expressions_.unfiltered().empty() || unfiltered_pieces_ != 0) {
    unfiltered_pieces_ -= std::min<size_t>(unfiltered_pieces_, 1);
    return runs_.push_back({piece.offset, piece.end()});
  }
  uint64_t chosen_to = piece.offset;
  uint64_t cost = 0;
  literal_scanner_->reset(piece.offset);
  literal_scanner_->scan({piece.data, piece.size, piece.offset, 0, true}, [&](std::span<const Hit> literals) {
    for (const Hit& hit : literals) {
      if (hit.start < chosen_to) continue;
      const uint64_t start = line_start(piece, hit.start, chosen_to, line_end_);
      if (runs_.empty() || start - chosen_to > kBytesPerChosenLine) runs_.push_back({start, 0});
      runs_.back().end = chosen_to = std::min(next_line_start(piece, hit.end, line_end_), piece.end());
      cost += kBytesPerChosenLine + chosen_to - start;
    }
    return true;
  });
  if (cost > piece.size) unfiltered_pieces_ = kPausedPieces;
}

void ExpressionScanner::search_by_lines(const Block& lines) {
  block_ = {lines.data, lines.size, lines.offset, 0, true};
  next_line_ = lines.offset;
  line_is_open_ = false;
  find_literals();
  finish_lines_before(block_.end());
}

void ExpressionScanner::find_literals() {
  if (!literal_scanner_) return;
  literal_scanner_->reset(block_.offset);
  literal_scanner_->scan(block_, [this](std::span<const Hit> literals) {
    for (size_t at = 0; at < literals.size() && !hits_->stopped(); ++at) take_literal(literals[at]);
    return !hits_->stopped();
  });
}

void ExpressionScanner::take_literal(const Hit& hit) {
  if (hit.start >= next_line_) {
    const uint64_t start = line_start(block_, hit.start, next_line_, line_end_);
    finish_lines_before(start);
    open_line(start, hit.end);
  }
  const uint32_t expression = expressions_.owner(hit.pattern);
  if (!line_is_open_ || std::exchange(tried_on_line_[expression], line_serial_) == line_serial_) return;
  if (goal_ == Goal::kLines && expressions_.is_proved_by_literal(expression)) return select_line();
  try_unit(expression);
}

// The line has no line end before `known_end`.
void ExpressionScanner::open_line(uint64_t start, uint64_t known_end) {
  const uint64_t end = block_.find(line_end_, known_end);
  line_start_ = start;
  next_line_ = end + 1;
  line_is_open_ = true;
  ++line_serial_;
  cursors_.clear();
  searcher_.set_line({block_.at(start), block_.at(end)}, start, end != block_.end());
}

void ExpressionScanner::finish_lines_before(uint64_t end) {
  finish_line();
  while (!expressions_.unfiltered().empty() && next_line_ < end && !hits_->stopped()) {
    open_line(next_line_, next_line_);
    finish_line();
  }
}

void ExpressionScanner::finish_line() {
  for (const uint32_t unit : expressions_.unfiltered()) {
    if (line_is_open_) try_unit(unit);
  }
  if (std::exchange(line_is_open_, false) && !cursors_.empty()) report_matches();
}

void ExpressionScanner::try_unit(uint32_t unit) {
  if (goal_ == Goal::kLines) {
    if (searcher_.matches(unit)) select_line();
  } else if (!expressions_.is_group(unit)) {
    const uint64_t from = resume_ != nullptr ? (*resume_)(expressions_.pattern(unit)) : 0;
    Cursor cursor{unit};
    if (searcher_.advance(cursor, std::max(from, line_start_) - line_start_)) cursors_.push_back(cursor);
  } else if (searcher_.matches(unit)) {
    for (const uint32_t member : expressions_.members(unit)) try_unit(member);
  }
}

void ExpressionScanner::select_line() {
  hits_->add({line_start_, next_line_ - 1, PatternId{}});
  line_is_open_ = false;
}

inline std::tuple<size_t, size_t, uint32_t> ExpressionScanner::rank(const Cursor& cursor) const {
  if (goal_ == Goal::kEachByEnd) return {cursor.end, cursor.start, cursor.unit};
  const bool longest_wins = goal_ == Goal::kLeftmost && expressions_.options().syntax != Syntax::kPerl;
  return {cursor.start, longest_wins ? ~cursor.end : 0, cursor.unit};
}

// Merges the expressions' matches, holding only the next one of each.
void ExpressionScanner::report_matches() {
  const auto is_later = [this](const Cursor& one, const Cursor& other) { return rank(one) > rank(other); };
  std::ranges::make_heap(cursors_, is_later);
  size_t covered = 0;  // where the last match reported ends
  while (!cursors_.empty() && !hits_->stopped()) {
    std::ranges::pop_heap(cursors_, is_later);
    Cursor& cursor = cursors_.back();
    if (goal_ != Goal::kLeftmost || cursor.start >= covered) {
      hits_->add({line_start_ + cursor.start, line_start_ + cursor.end, expressions_.pattern(cursor.unit)});
      covered = cursor.end;
    }
    if (searcher_.advance(cursor, goal_ == Goal::kEveryStart ? cursor.start + 1 : covered)) {
      std::ranges::push_heap(cursors_, is_later);
    } else {
      cursors_.pop_back();
    }
  }
}

}  // namespace dmgrep
