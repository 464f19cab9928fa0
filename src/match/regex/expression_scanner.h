#pragma once

#include <memory>

#include "match/regex/expression_set.h"

namespace dmgrep {

std::unique_ptr<ExpressionScanner> make_expression_scanner(const ExpressionSet& expressions, Budget& budget);
uint64_t expression_scanner_bytes(const ExpressionSet& expressions);

}  // namespace dmgrep
