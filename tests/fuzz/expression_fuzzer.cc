// An expression is refused at once or runs without complaint, and its literals lose no line: hits are the
// same beside an alternative that never matches and has no literal to search for. They are also the same in a
// budget that has room for the tables as in one that has not.
#include <algorithm>

#include "fuzz/fuzz.h"
#include "io/input.h"
#include "match/line_error.h"
#include "match/regex/expression_scanner.h"

namespace dmgrep::fuzzing {
namespace {

using Goal = ExpressionScanner::Goal;

constexpr uint64_t kTightBudget = 4 * kMiB;
constexpr uint64_t kRoomyBudget = 256 * kMiB;
constexpr size_t kBytesForTables = 5 * kKiB;  // a shorter text in ASCII gets none

// Unset if the expression is refused, or is too large for the budget or the limit on backtracking.
std::optional<std::vector<Hit>> find(const std::string& source, const ExpressionOptions& options,
                                     std::string_view text, Goal goal, uint64_t memory = kTightBudget) {
  Budget budget(memory);
  const PatternList list({{false, source}}, {}, InputOptions(), budget);
  std::unique_ptr<ExpressionSet> expressions;
  try {
    expressions = std::make_unique<ExpressionSet>(list, options, budget);
  } catch (const Error&) {
    return std::nullopt;
  }
  Window window(0, budget, text.size() + 1);
  std::vector<Hit> hits;
  try {
    const Block lines = window.commit(text.copy(window.space().data(), text.size()), true);
    ExpressionScanner(*expressions, budget).find(lines, goal, [&](std::span<const Hit> found) {
      hits.insert(hits.end(), found.begin(), found.end());
      return true;
    });
  } catch (const BudgetExceeded&) {
    return std::nullopt;
  } catch (const LineError&) {
    return std::nullopt;
  } catch (const Error&) {
    // PCRE2's program for a line that is not ASCII, or for a loop, is made only once it is needed.
    if (!expressions->backtracks() && !expressions->traits(0).has_empty_loop) throw;
    return std::nullopt;
  }
  return hits;
}

void check_tables_against_re2(const std::string& source, const ExpressionOptions& options,
                              std::string_view text, Goal goal) {
  const char line_end = options.matcher.rules.records.line_end;
  std::string copies(text);
  while (copies.size() < kBytesForTables) copies.append(1, line_end).append(text);
  auto by_re2 = find(source, options, copies, goal);
  auto by_tables = by_re2 ? find(source, options, copies, goal, kRoomyBudget) : std::nullopt;
  if (!by_tables) return;
  // Any place in a line will do to select it.
  const auto to_line = [&](Hit& hit) {
    const uint64_t start = std::string_view(copies).substr(0, hit.start).rfind(line_end) + 1;
    hit = {start, start, {}};
  };
  if (goal == Goal::kLines) {
    std::ranges::for_each(*by_re2, to_line);
    std::ranges::for_each(*by_tables, to_line);
  }
  require(*by_tables == *by_re2, "the tables lose and add no hit");
}

}  // namespace

void fuzz(Choices& choices) {
  ExpressionOptions options;
  options.syntax = choices.PickValueInArray({Syntax::kExtended, Syntax::kBasic, Syntax::kPerl});
  options.matcher = pick_matcher_options(choices);
  const Goal goal = choices.PickValueInArray({Goal::kLines, Goal::kLeftmost, Goal::kEachByEnd});
  const bool tries_tables = choices.ConsumeBool();
  const std::string both = choices.ConsumeRemainingBytesAsString();
  const std::string source = both.substr(0, std::min<size_t>(both.find('\n'), 60));
  const std::string_view text = both;  // holds the expression's own letters, and so has hits

  const auto hits = find(source, options, text, goal);
  if (!hits) return;
  for (const Hit& hit : *hits)
    require(hit.start <= hit.end && hit.end <= text.size(), "hits lie in the text");
  if (tries_tables) return check_tables_against_re2(source, options, text, goal);

  // No line has this many bytes. In front, the alternative cannot become part of an unfinished construct.
  const std::string count = std::to_string(text.size() + 1);
  const std::string never =
      options.syntax == Syntax::kBasic ? ".\\{" + count + "\\}\\|" : ".{" + count + "}|";
  const bool depends_on_its_place =
      source.find_first_of("*+?{\\") == 0 || source.empty() ||
      source.find("(*") != std::string::npos;  // a verb acts only at the places that PCRE2 chooses to try
  if (text.size() >= 300 || depends_on_its_place) return;
  const auto unfiltered = find(never + source, options, text, goal);
  require(!unfiltered || *unfiltered == *hits, "the literals lose and add no hit");
}

}  // namespace dmgrep::fuzzing
