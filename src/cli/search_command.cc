#include "cli/search_command.h"

#include "cli/search_setup.h"
#include "cli/sequence_command.h"
#include "cli/text_search.h"
#include "report/stats.h"
#include "search/expression_lines.h"

namespace dmgrep {
namespace {

// Plain strings give the same lines either way, but their rows in the ends report would overlap.
bool needs_expressions(const Options& options, const PatternList& list) {
  if (options.patterns.syntax == Options::Syntax::kFixed) return false;
  return options.report == Options::Report::kEnds || !are_plain_strings(list, expression_syntax(options));
}

std::unique_ptr<Matcher> build_expressions(const Options& options, const PatternList& list, Budget& budget) {
  ExpressionOptions expressions;
  expressions.syntax = expression_syntax(options);
  expressions.matcher = matcher_options(options);
  const bool lists_ends = options.report == Options::Report::kEnds;
  return as_matcher(build_expression_matcher(list, expressions, budget), expressions,
                    lists_ends ? ExpressionHits::kOfEachExpression : ExpressionHits::kOfAllTogether);
}

}  // namespace

int search_command(const Options& options, Budget& budget) {
  if (options.sequence.enabled) return sequence_command(options, budget);
  Stopwatch stopwatch;
  Progress progress(progress_wanted(options));
  announce_patterns(options, progress);
  const std::unique_ptr<PatternList> list = read_patterns(options, budget);
  if (options.report == Options::Report::kEnds && list->has_empty_pattern()) {
    throw Error("an empty pattern has no end to report; with --lines it selects every line");
  }
  const bool has_expressions = needs_expressions(options, *list);
  const std::unique_ptr<Matcher> matcher = has_expressions
                                               ? build_expressions(options, *list, budget)
                                               : build_matcher(*list, matcher_options(options), budget);
  SearchStats stats{.engine = matcher->engine(),
                    .patterns = matcher->pattern_count(),
                    .matcher_bytes = matcher->bytes(),
                    .build_seconds = stopwatch.lap()};

  OperandInputs inputs = operand_inputs(options, budget);
  const Outcome outcome = search_text({options, *list, *matcher, has_expressions, inputs, progress, budget});
  stats.scan_seconds = stopwatch.lap();
  progress.finish();
  return conclude_search(options, outcome, stats);
}

}  // namespace dmgrep
