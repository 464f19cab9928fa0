#pragma once

#include <memory>

#include "match/build_matcher.h"
#include "match/pattern_list.h"

namespace dmgrep {

enum class ExpressionHits {
  kOfEachExpression,  // for the ends report
  // For the line report. Under Wanted::kEveryHit, a line that matches gets the hits that grep -o prints, each
  // with the first listed expression that gives it, and perhaps an empty one whose pattern means nothing.
  // It gets at least one.
  kOfAllTogether,
};

// Lets expressions be searched like fixed strings, by gathering blocks into the lines that they need. A hit
// may wait for the end of its line. The list must outlive the matcher, and `syntax` is not kFixed. Throws
// Error, naming the list and line, for an expression that is invalid. Its scanners throw LineError
// at the limit of backtracking.
std::unique_ptr<Matcher> build_line_expressions(const PatternList& list, Syntax syntax,
                                                const MatcherOptions& options, ExpressionHits hits,
                                                Budget& budget);

// True when no pattern has a special character, so that the line report may as well treat them as fixed.
bool are_plain_strings(const PatternList& list, Syntax syntax);

}  // namespace dmgrep
