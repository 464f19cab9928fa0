// Basic and extended expressions as GNU grep reads them, its treatment of misplaced operators included.

#include <algorithm>
#include <bitset>

#include "match/regex/parser.h"

namespace dmgrep {
namespace {

class PosixParser : Parser {
 public:
  PosixParser(std::string_view source, const ExpressionOptions& options) : Parser(source, options) {}

  ParsedExpression parse() {
    Node tree = choice();
    if (!rest_.empty()) fail("unmatched \\)");
    return {std::move(tree)};
  }

 private:
  bool at_branch_end() const {
    return rest_.empty() || at_operator('|') || ((basic_ || depth_ > 0) && at_operator(')'));
  }

  // Before a branch's first character, a repeat is literal in a basic expression, and else repeats nothing.
  Node branch() override {
    Node node;
    bool at_start = true;
    size_t height = 0;
    while (!at_branch_end()) {
      const std::optional<Count> count = basic_ && at_start ? std::nullopt : take_count(at_start);
      if (!count) {
        height_ = 0;
        node.children.push_back(atom(node.children.empty()));
        at_start &= node.children.back().kind == Node::Kind::kAssertion && height_ == 0;
      } else if (!node.children.empty()) {
        node.children.back() = repeat(std::move(node.children.back()), *count);
        check_depth(++height_);
      }
      height = std::max(height, height_);
    }
    tallest_branch_ = std::max(tallest_branch_, height);
    return collapsed(std::move(node));
  }

  std::optional<Count> take_count(bool at_start) {
    if (const std::optional<Count> count = take_count_symbol()) return count;
    const std::string_view start = rest_;
    if (!take_operator('{')) return std::nullopt;
    const std::optional<uint32_t> min = take_number();
    const bool has_comma = take(",");
    const uint32_t max = has_comma ? take_number().value_or(Node::kUnbounded) : min.value_or(0);
    const bool closed = take_operator('}');
    if (closed && (min || has_comma) && min.value_or(0) <= max) return Count{min.value_or(0), max};
    if (basic_ && rest_.empty() && !closed) fail("unmatched \\{");
    if (basic_ || (!at_start && (closed || rest_.starts_with(',')))) fail("invalid content of {}");
    rest_ = start;
    return std::nullopt;
  }

  Node atom(bool is_first) {
    if (take_operator('(')) return group();
    if (take("[")) return bracket();
    if (take(".")) return set_node({.ranges = {}, .classes = {}, .negated = true});
    if ((!basic_ || is_first) && take("^")) return Node::of(Assertion::kLineStart);
    if (take("$")) return !basic_ || at_branch_end() ? Node::of(Assertion::kLineEnd) : literal('$');
    if (rest_.size() > 1 && rest_[0] == '\\' && rest_[1] >= '1' && rest_[1] <= '9') return back_reference();
    return take("\\") ? escape() : take_literal();
  }

  Node group() {
    check_depth(++depth_);
    const size_t number = ++groups_;
    const size_t outer = std::exchange(tallest_branch_, 0);
    Node inner = choice();
    if (!take_operator(')')) fail(basic_ ? "unmatched \\(" : "unmatched (");
    height_ = std::exchange(tallest_branch_, outer) + 1;
    --depth_;
    if (number < closed_.size()) closed_.set(number);
    return Node::around(std::move(inner), "(");
  }

  Node back_reference() {
    if (!closed_[rest_[1] - '0']) fail("a back-reference names no group that ends before it");
    return opaque(std::exchange(rest_, rest_.substr(2)).substr(0, 2));
  }

  Node escape() {
    if (rest_.empty()) fail("trailing backslash");
    if (take("w")) return class_node("word", false);
    if (take("W")) return class_node("word", true);
    if (take("s")) return class_node("space", false);
    if (take("S")) return class_node("space", true);
    if (take("b")) return Node::of(Assertion::kWordEdge);
    if (take("B")) return Node::of(Assertion::kNoWordEdge);
    if (take("<")) return Node::of(Assertion::kWordStart);
    if (take(">")) return Node::of(Assertion::kWordEnd);
    if (take("`")) return Node::of(Assertion::kLineStart);
    if (take("'")) return Node::of(Assertion::kLineEnd);
    return take_literal();
  }

  Node bracket() {
    CharacterSet set;
    set.negated = take("^");
    const std::string_view start = rest_;
    do {
      bracket_item(set);
    } while (!take("]"));
    const std::string_view inside = start.substr(0, start.size() - rest_.size() - 1);
    if (inside.starts_with(':') && inside.ends_with(':') &&
        inside.find_first_not_of(':') != std::string_view::npos &&
        inside.find_first_of("-[") == std::string_view::npos) {
      fail("character class syntax is [[:space:]], not [:space:]");
    }
    return set_node(std::move(set));
  }

  void bracket_item(CharacterSet& set) {
    if (take("[:")) {
      const std::string_view name = take_until(":]", "unmatched [");
      if (!is_posix_class(name)) fail("invalid character class name");
      set.classes.push_back({.name = std::string(name)});
    } else {
      const char32_t first = bracket_character();
      add_range(set, first, at_range_dash() && take("-") ? bracket_character() : first);
    }
    if (at_range_dash()) fail("invalid range end");
  }

  bool at_range_dash() const { return rest_.size() > 1 && rest_[0] == '-' && rest_[1] != ']'; }

  char32_t bracket_character() {
    if (rest_.empty()) fail("unmatched [");
    if (rest_.starts_with("[:")) fail("invalid range end");
    const bool is_symbol = take("[.");
    if (!is_symbol && !take("[=")) return take_code();
    std::string_view inside = take_until(is_symbol ? ".]" : "=]", "unmatched [");
    std::swap(inside, rest_);
    if (rest_.empty()) fail("invalid collation character");
    const char32_t code = take_code();
    if (!rest_.empty()) fail("invalid collation character");
    rest_ = inside;
    return code;
  }

  size_t groups_ = 0;
  std::bitset<10> closed_;     // by number
  size_t height_ = 0;          // of the groups and repeats in the latest atom
  size_t tallest_branch_ = 0;  // in the innermost open group
};

}  // namespace

ParsedExpression parse_posix(std::string_view source, const ExpressionOptions& options) {
  return PosixParser(source, options).parse();
}

}  // namespace dmgrep
