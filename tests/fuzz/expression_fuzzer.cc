// An expression is refused at once or runs without complaint, and its literals lose no line: hits are the
// same beside an alternative that never matches and has no literal to search for.
#include <algorithm>

#include "fuzz/fuzz.h"
#include "io/input.h"
#include "match/line_error.h"
#include "match/regex/expression_scanner.h"

namespace dmgrep::fuzzing {
namespace {

using Goal = ExpressionScanner::Goal;

// Unset if the expression is refused, or is too large for the budget or the limit on backtracking.
std::optional<std::vector<Hit>> find(const std::string& source, const ExpressionOptions& options,
                                     std::string_view text, Goal goal) {
  Budget budget(4 * kMiB);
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

}  // namespace

void fuzz(Choices& choices) {
  ExpressionOptions options;
  options.syntax = choices.PickValueInArray({Syntax::kExtended, Syntax::kBasic, Syntax::kPerl});
  options.matcher = pick_matcher_options(choices);
  const Goal goal = choices.PickValueInArray({Goal::kLines, Goal::kLeftmost, Goal::kEachByEnd});
  const std::string both = choices.ConsumeRemainingBytesAsString();
  const std::string source = both.substr(0, std::min<size_t>(both.find('\n'), 60));
  const std::string_view text = both;  // holds the expression's own letters, and so has hits

  const auto hits = find(source, options, text, goal);
  if (!hits) return;
  for (const Hit& hit : *hits)
    require(hit.start <= hit.end && hit.end <= text.size(), "hits lie in the text");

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
