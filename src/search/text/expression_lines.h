#pragma once

#include <memory>

#include "match/matcher.h"
#include "match/regex/expression_matcher.h"
#include "search/text/block_reader.h"

namespace dmgrep {

enum class ExpressionHits {
  kOfEachExpression,  // for the ends report
  // For the line report. Under Wanted::kEveryHit, a line that matches gets the hits that grep -o prints, and
  // then an empty one at its end.
  kOfAllTogether,
};

// Lets expressions be searched like fixed strings, by gathering blocks into the lines that they need. A hit
// may wait for the end of its line.
std::unique_ptr<Matcher> as_matcher(std::unique_ptr<ExpressionMatcher> expressions,
                                    const ExpressionOptions& options, ExpressionHits hits);

// Scans the reader's latest block. Where damage has cut a line short, only expressions have hits left to
// give, and one that may owe its boundary to the cut is dropped.
bool scan_block(Scanner& scanner, const BlockReader& reader, const Block& block, HitSink sink);

}  // namespace dmgrep
