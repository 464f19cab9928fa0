#include "match/regex/parser.h"

namespace dmgrep {
namespace {

void enclose(Node& inner, Assertion before, Assertion after) {
  Node sequence;
  sequence.children.push_back(Node::of(before));
  sequence.children.push_back(Node::around(std::move(inner), "(?:"));
  sequence.children.push_back(Node::of(after));
  inner = std::move(sequence);
}

}  // namespace

ParsedExpression parse_expression(std::string_view source, const ExpressionOptions& options) {
  ParsedExpression parsed = (options.syntax == Syntax::kPerl ? parse_perl : parse_posix)(source, options);
  const Boundary boundary = options.matcher.rules.boundary;
  if (boundary == Boundary::kWord) enclose(parsed.tree, Assertion::kNoWordBefore, Assertion::kNoWordAfter);
  if (boundary == Boundary::kLine) enclose(parsed.tree, Assertion::kLineStart, Assertion::kLineEnd);
  return parsed;
}

}  // namespace dmgrep
