// The fewest edits are not the easiest to read. Here runs lose tokens, so that no change begins or ends
// within a word, and no scrap of punctuation stands between two changes:
//
//   1,[-250-]{+350+}.00     becomes   [-1,250.00-]{+1,350.00+}
//   a{+ +}={+ +}b           becomes   a[-=-]{+ = +}b

#include <algorithm>

#include "base/bytes.h"
#include "overlap/diff/breaks.h"
#include "overlap/diff/stages.h"
#include "report/diff_layout.h"

namespace dmgrep {
namespace {

// These limits are a matter of taste.
constexpr uint32_t kMaxScrapTokens = 3;
constexpr uint32_t kMaxChanceTokens = 5;

bool differ_only_by_crlf(std::string_view one, std::string_view other) {
  for (; !one.empty() && !other.empty(); one.remove_prefix(1), other.remove_prefix(1)) {
    if (one.starts_with("\r\n")) one.remove_prefix(1);
    if (other.starts_with("\r\n")) other.remove_prefix(1);
    if (one[0] != other[0]) return false;
  }
  return one == other;
}

class RunCutter {
 public:
  RunCutter(const Tokens& file, const Tokens& other, const DiffRules& rules, Precision precision)
      : file_(file), other_(other), rules_(rules), is_for_reading_(precision == Precision::kAsCompared) {}

  void split_at_gaps(AlignedRun run, Array<AlignedRun>& parts) const {
    do {
      AlignedRun part = run;
      part.tokens.count = std::min<uint32_t>(run.tokens.count, 1);
      while (part.tokens.count < run.tokens.count &&
             gaps_agree(part.tokens.file_end(), part.tokens.other_end())) {
        ++part.tokens.count;
      }
      parts.push_back(part);
      run.tokens = run.tokens.without_first(part.tokens.count);
    } while (run.tokens.count != 0);
  }

  void cut_to_whole_words(Array<AlignedRun>& runs) const {
    revise(runs, [this](const AlignedRun& before, AlignedRun& run, const AlignedRun& after) {
      TokenRun& tokens = run.tokens;
      const bool follows_change = is_change_between(before, run);
      const bool precedes_change = is_change_between(run, after);
      while (follows_change && tokens.count != 0 && is_within_word(tokens.file, tokens.other)) {
        tokens = tokens.without_first(1);
      }
      while (precedes_change && tokens.count != 0 && is_within_word(tokens.file_end(), tokens.other_end())) {
        --tokens.count;
      }
    });
  }

  void drop_scraps(Array<AlignedRun>& runs) const {
    revise(runs, [this](const AlignedRun& before, AlignedRun& run, const AlignedRun& after) {
      if (before.block == run.block && after.block == run.block && is_change_between(before, run) &&
          is_change_between(run, after) && is_scrap(run.tokens)) {
        run.tokens.count = 0;
      }
    });
  }

  // In rewritten code, a name or a bracket in the middle of a line often has its like in an unrelated line.
  // The sign of it is a replacement beside it that puts the lines out of step.
  void drop_chance_matches(Array<AlignedRun>& runs) const {
    revise(runs, [this](const AlignedRun& before, AlignedRun& run, const AlignedRun& after) {
      if (before.block == run.block && after.block == run.block && run.tokens.count <= kMaxChanceTokens &&
          has_tokens_between(before.tokens, run.tokens) && has_tokens_between(run.tokens, after.tokens) &&
          is_piece_of_code(run.tokens) &&
          (shifts_lines(before.tokens, run.tokens) || shifts_lines(run.tokens, after.tokens))) {
        run.tokens.count = 0;
      }
    });
  }

 private:
  using Reviser = FunctionRef<void(const AlignedRun& before, AlignedRun& run, const AlignedRun& after)>;

  // Runs that lose all their tokens are dropped. The first and the last hold the edges of the texts.
  static void revise(Array<AlignedRun>& runs, Reviser reviser) {
    size_t kept = 0;
    for (size_t at = 0; at < runs.size(); ++at) {
      AlignedRun run = runs[at];
      const bool has_tokens = run.kind == AlignedRun::Kind::kTokens;
      if (has_tokens)
        reviser(runs[std::max<size_t>(kept, 1) - 1], run, runs[std::min(at + 1, runs.size() - 1)]);
      if (!has_tokens || run.tokens.count != 0) runs[kept++] = run;
    }
    runs.resize(kept);
  }

  bool gaps_agree(uint32_t file_token, uint32_t other_token) const {
    const std::string_view file = file_.view(file_.gap_before(file_token));
    const std::string_view other = other_.view(other_.gap_before(other_token));
    if (file == other) return true;
    if (rules_.gaps_count()) return rules_.form.tidy && differ_only_by_crlf(file, other);
    // A reader follows the lines of both texts, which a run must therefore keep in step.
    return !is_for_reading_ || count_byte(file, '\n') == count_byte(other, '\n');
  }

  bool is_change_between(const AlignedRun& before, const AlignedRun& after) const {
    if (before.block != after.block || before.tokens.file_end() != after.tokens.file ||
        before.tokens.other_end() != after.tokens.other) {
      return true;
    }
    return rules_.gaps_count() && before.kind == after.kind &&
           !gaps_agree(after.tokens.file, after.tokens.other);
  }

  bool is_within_word(uint32_t file_token, uint32_t other_token) const {
    return break_before(file_, file_token) == Break::kWithinWord ||
           break_before(other_, other_token) == Break::kWithinWord;
  }

  // Punctuation that starts or ends a line in both texts is left to hold the lines apart.
  bool is_scrap(TokenRun run) const {
    if (run.count > kMaxScrapTokens) return false;
    for (uint32_t token = run.file; token < run.file_end(); ++token) {
      if (!file_.is_punctuation(token)) return false;
    }
    return !is_at_line_edge(run);
  }

  static bool has_tokens_between(TokenRun before, TokenRun after) {
    return before.file_end() != after.file || before.other_end() != after.other;
  }

  // Unlike a few words of prose, it holds punctuation, and lacks a space at one of its ends.
  bool is_piece_of_code(TokenRun run) const {
    if (file_.is_edge(run.file) || file_.is_edge(run.file_end() - 1)) return false;
    bool has_punctuation = false;
    for (uint32_t token = run.file; token < run.file_end(); ++token)
      has_punctuation |= file_.is_punctuation(token);
    const auto is_tight = [&run](const Tokens& tokens, uint32_t first) {
      return tokens.gap_before(first).empty() || tokens.gap_before(first + run.count).empty();
    };
    return has_punctuation && (is_tight(file_, run.file) || is_tight(other_, run.other)) &&
           !has_line_end(file_.view(file_.extent(run.file, run.count))) && !is_at_line_edge(run);
  }

  // Whether a replacement goes past the end of a line of code in just one of the texts.
  bool shifts_lines(TokenRun before, TokenRun after) const {
    if (before.file_end() == after.file || before.other_end() == after.other) return false;
    const auto breaks_line = [](const Tokens& tokens, uint32_t begin, uint32_t end) {
      constexpr uint32_t kFarthest = 40;
      for (uint32_t token = begin; token <= std::min(end, begin + kFarthest); ++token) {
        if (has_line_end(tokens.view(tokens.gap_before(token))))
          return break_before(tokens, token) == Break::kLine;
      }
      return false;
    };
    return breaks_line(file_, before.file_end(), after.file) !=
           breaks_line(other_, before.other_end(), after.other);
  }

  bool is_at_line_edge(TokenRun run) const {
    const Range in_file = file_.extent(run.file, run.count);
    const Range in_other = other_.extent(run.other, run.count);
    return (starts_line(file_.text(), in_file.begin) && starts_line(other_.text(), in_other.begin)) ||
           (ends_line(file_.text(), in_file.end) && ends_line(other_.text(), in_other.end));
  }

  const Tokens& file_;
  const Tokens& other_;
  const DiffRules& rules_;
  bool is_for_reading_;
};

}  // namespace

Array<AlignedRun> make_legible(const Tokens& file, const Tokens& other, Array<AlignedRun> aligned,
                               const DiffRules& rules, Precision precision, Budget& budget) {
  const RunCutter cutter(file, other, rules, precision);
  Array<AlignedRun> runs(budget, kDiffMemory);
  for (const AlignedRun& run : aligned) cutter.split_at_gaps(run, runs);
  aligned.release();
  cutter.cut_to_whole_words(runs);
  // A match that goes may leave the one before it beside such a replacement.
  for (int pass = 0; pass < 3; ++pass) cutter.drop_chance_matches(runs);
  cutter.drop_scraps(runs);
  return runs;
}

}  // namespace dmgrep
