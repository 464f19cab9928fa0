#include "match/regex/expression_lines.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <optional>
#include <vector>

#include "base/unicode.h"
#include "match/regex/line_windows.h"
#include "record/lines.h"

namespace dmgrep {
namespace {

constexpr size_t kLookbehind = 4 * kKiB;         // an open line up to this long needs no copy
constexpr uint64_t kFreeLineBytes = 256 * kKiB;  // an I/O buffer, outside the budget
constexpr uint64_t kMostMeasured = 4 * kGiB;     // of a line that does not fit, which might be endless
constexpr uint64_t kLeastAdvance = 64 * kKiB;    // of a window of a long line
constexpr size_t kLineBatch = 1024;

using Goal = ExpressionScanner::Goal;

// The part of a long line that has been read and is still needed. One that outgrows the budget is only
// measured, so that the refusal names a size that will do.
class GatheredLine {
 public:
  explicit GatheredLine(Budget& budget) : budget_(budget) {}

  bool empty() const { return size_ == 0; }
  uint64_t end() const { return offset_ + size_; }

  void restart(uint64_t offset) {
    offset_ = offset;
    size_ = 0;
    fits_ = true;
    if (reservation_.bytes() != 0) release();
  }

  void append(std::string_view bytes, bool ends_line) {
    const uint64_t before = std::exchange(size_, size_ + bytes.size());
    const uint64_t charge = std::max(size_, kFreeLineBytes) - kFreeLineBytes;
    reservation_ = {};
    fits_ = fits_ && charge <= budget_.available();
    if (!fits_) {
      release();
      if (!ends_line && size_ < kMostMeasured) return;
      throw BudgetExceeded("a line of " + std::to_string(size_) + " bytes, which the expression needs whole,",
                           budget_.used() + charge);
    }
    reservation_ = Reservation(budget_, charge, "a line that the expression needs whole");
    buffer_.resize(std::max<size_t>(buffer_.size(), size_ + 2 * kBlockPadding));
    std::ranges::copy(bytes, &buffer_[kBlockPadding + before]);
  }

  void drop_before(uint64_t offset) {
    size_ -= offset - offset_;
    std::memmove(&buffer_[kBlockPadding], &buffer_[kBlockPadding + offset - offset_], size_);
    offset_ = offset;
  }

  bool holds(uint64_t size) const { return fits_ && size_ >= size; }
  Block block(bool last) const { return {&buffer_[kBlockPadding], size_, offset_, 0, last}; }

 private:
  void release() {
    buffer_.release();
    reservation_ = {};
  }

  Budget& budget_;
  Reservation reservation_;
  Array<char> buffer_;
  uint64_t offset_ = 0;
  uint64_t size_ = 0;
  bool fits_ = true;
};

class LineGatherer : public Scanner {
 public:
  LineGatherer(const ExpressionSet& expressions, Goal goal, Budget& budget)
      : scanner_(expressions, budget),
        line_end_(expressions.options().matcher.rules.records.line_end),
        goal_(goal),
        uses_anchors_(expressions.uses_anchors()),
        backtracks_(expressions.backtracks()),
        may_match_nothing_(expressions.may_match_nothing()),
        gathered_(budget) {
    // Windows cannot detect where an empty match at an anchor selects a line.
    const bool suits_windows = goal == Goal::kEachByEnd || !uses_anchors_;
    const std::optional<uint64_t> longest = expressions.longest_match();
    if (longest && suits_windows) windows_.emplace(scanner_, *longest, goal);
  }

  void reset(uint64_t offset) override {
    line_ = offset;
    doubts_line_end_ = false;
    gathered_.restart(offset);
  }

  bool scan(const Block& block, HitSink sink) override {
    if (!gathered_.empty() && !continue_long_line(block, sink)) return false;
    if (!gathered_.empty()) return true;
    const uint64_t end = block.last ? block.end() : line_start(block, block.end(), line_, line_end_);
    if (end > line_ && !search(block.slice(line_, end), sink)) return false;
    line_ = end;
    if (block.end() - line_ <= kLookbehind) return true;
    gathered_.restart(line_);
    gathered_.append(block.slice(line_, block.end()).view(), false);
    if (windows_) windows_->begin_line(line_);
    return true;
  }

  // A hit that may owe its boundary to the cut is dropped. With look-ahead, any hit of that line may.
  bool scan_cut_short(const Block& block, HitSink sink) override {
    if (backtracks_) return true;
    if (!uses_anchors_) return scan(block, sink);
    doubts_line_end_ = true;
    const std::string_view text = block.slice(block.offset - block.history, block.end()).view();
    const uint64_t known_to = block.end() - (text.ends_with('\r') ? 1 : unfinished_character_length(text));
    return scan(block, [&](std::span<const Hit> hits) {
      return std::ranges::all_of(hits, [&](const Hit& hit) {
        return hit.end >= known_to || sink({&hit, 1});
      });
    });
  }

 private:
  bool continue_long_line(const Block& block, HitSink sink) {
    const uint64_t next = next_line_start(block, block.offset, line_end_);
    const bool ends = next != kNowhere || block.last;
    gathered_.append(block.slice(block.offset, std::min(next, block.end())).view(), ends);
    if (!ends) {
      if (!windows_ || !gathered_.holds(windows_->size_for(kLeastAdvance))) return true;
      if (!windows_->search(gathered_.block(false), sink)) return false;
      gathered_.drop_before(windows_->next_start());
      return true;
    }
    const Block line = gathered_.block(true);
    const bool goes_on =
        windows_ && windows_->has_begun() ? windows_->search(line, sink) : search(line, sink);
    reset(line.end());
    return goes_on;
  }

  bool search(const Block& lines, HitSink sink) {
    if (goal_ == Goal::kEachByEnd) return scanner_.find(lines, goal_, sink);
    if (doubts_line_end_) return scanner_.find(lines, Goal::kLeftmost, sink);
    if (goal_ == Goal::kLines || !may_match_nothing_) return scanner_.find(lines, goal_, sink);
    for (uint64_t from = lines.offset; from < lines.end();) {
      const bool is_all = find_some_lines(lines.slice(from, lines.end()));
      for (const Hit& line : found_lines_) {
        const uint64_t start = line_start(lines, line.start, from, line_end_);
        from = std::min(next_line_start(lines, line.end, line_end_), lines.end());
        const Hit selection{line.end, line.end, line.pattern};
        if (!scanner_.find(lines.slice(start, from), Goal::kLeftmost, sink) || !sink({&selection, 1}))
          return false;
      }
      if (is_all) break;
    }
    return true;
  }

  // Returns whether those are all.
  bool find_some_lines(const Block& lines) {
    found_lines_.clear();
    try {
      return scanner_.find(lines, Goal::kLines, [this](std::span<const Hit> hits) {
        found_lines_.insert(found_lines_.end(), hits.begin(), hits.end());
        return found_lines_.size() < kLineBatch;
      });
    } catch (const LineError&) {
      if (found_lines_.empty()) throw;
      return false;  // it comes again once these lines are done
    }
  }

  ExpressionScanner scanner_;
  char line_end_;
  Goal goal_;
  bool uses_anchors_;
  bool backtracks_;
  bool may_match_nothing_;
  bool doubts_line_end_ = false;
  uint64_t line_ = 0;  // the start of the open line
  GatheredLine gathered_;
  std::optional<LineWindows> windows_;
  std::vector<Hit> found_lines_;
};

class LineExpressions : public Matcher {
 public:
  LineExpressions(const PatternList& list, const ExpressionOptions& options, ExpressionHits hits,
                  Budget& budget)
      : expressions_(list, options, budget), hits_(hits) {
    facts_ = expressions_.facts();
    facts_.lookbehind = kLookbehind;
  }

  std::unique_ptr<Scanner> make_scanner(Budget& budget, Wanted wanted) const override {
    const Goal together = wanted == Wanted::kOnePerLine ? Goal::kLines : Goal::kLeftmost;
    const Goal goal = hits_ == ExpressionHits::kOfEachExpression ? Goal::kEachByEnd : together;
    return std::make_unique<LineGatherer>(expressions_, goal, budget);
  }

  std::unique_ptr<Scanner> make_prefilter(Budget& budget) const override {
    const Matcher* literals = expressions_.literal_matcher();
    return literals != nullptr && expressions_.unfiltered().empty() ? literals->make_prefilter(budget)
                                                                    : nullptr;
  }

  bool is_duplicate(PatternId pattern) const override { return expressions_.is_duplicate(pattern); }

 private:
  ExpressionSet expressions_;
  ExpressionHits hits_;
};

}  // namespace

std::unique_ptr<Matcher> build_line_expressions(const PatternList& list, Syntax syntax,
                                                const MatcherOptions& options, ExpressionHits hits,
                                                Budget& budget) {
  assert(syntax != Syntax::kFixed);
  return std::make_unique<LineExpressions>(list, ExpressionOptions{syntax, options, {}}, hits, budget);
}

// Among several Perl-style patterns the first wins, and among fixed ones the longest.
bool are_plain_strings(const PatternList& list, Syntax syntax) {
  std::array<bool, UINT8_MAX + 1> is_special{};
  for (const uint8_t byte : std::string_view(syntax == Syntax::kBasic ? "\\.[*^$" : "\\.[*^$+?{|()"))
    is_special[byte] = true;
  bool plain = true;
  list.for_each_piece([&](const KeyPiece& piece) {
    plain = plain && std::ranges::none_of(piece.bytes, [&](uint8_t byte) { return is_special[byte]; });
  });
  return plain && (syntax != Syntax::kPerl || list.size() <= 1);
}

}  // namespace dmgrep
