#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>

#include "base/unicode.h"
#include "match/regex/tree.h"

namespace dmgrep {

// What the parsers of the three syntaxes share.
class Parser {
 protected:
  static constexpr uint32_t kMaxCount = 32767;  // as in grep
  static constexpr size_t kMaxDepth = 250;      // of groups and repeats; trees are walked by recursion

  struct Count {
    uint32_t min;
    uint32_t max;
  };

  Parser(std::string_view source, const ExpressionOptions& options)
      : rest_(source), options_(options), ignore_case_(options.matcher.rules.ignore_case) {}

  virtual ~Parser() = default;

  virtual Node branch() = 0;

  Node choice() {
    Node node{.kind = Node::Kind::kChoice};
    do {
      node.children.push_back(branch());
    } while (take_operator('|'));
    return collapsed(std::move(node));
  }

  [[noreturn]] static void fail(const std::string& cause) { throw Error(cause); }

  bool take(std::string_view token) {
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  // These operators take a backslash in a basic expression.
  bool at_operator(char symbol) const {
    return basic_ ? rest_.size() > 1 && rest_[0] == '\\' && rest_[1] == symbol : rest_.starts_with(symbol);
  }
  bool take_operator(char symbol) {
    if (!at_operator(symbol)) return false;
    rest_.remove_prefix(basic_ ? 2 : 1);
    return true;
  }

  std::optional<Count> take_count_symbol() {
    if (take("*")) return Count{0, Node::kUnbounded};
    if (take_operator('+')) return Count{1, Node::kUnbounded};
    if (take_operator('?')) return Count{0, 1};
    return std::nullopt;
  }

  std::optional<uint32_t> take_number() {
    std::optional<uint32_t> number;
    for (; !rest_.empty() && rest_[0] >= '0' && rest_[0] <= '9'; rest_.remove_prefix(1)) {
      number = std::min(number.value_or(0) * 10 + (rest_[0] - '0'), kMaxCount + 1);
    }
    return number;
  }

  // Takes `closer` too, and fails with `complaint` if there is none.
  std::string_view take_until(std::string_view closer, const std::string& complaint) {
    const size_t end = rest_.find(closer);
    if (end == std::string_view::npos) fail(complaint);
    return std::exchange(rest_, rest_.substr(end + closer.size())).substr(0, end);
  }

  // In a bracket expression, where a stray byte is an error.
  char32_t take_code() {
    const Character next =
        options_.matcher.rules.utf8 ? first_character(rest_) : Character{static_cast<uint8_t>(rest_[0])};
    if (!next.valid())
      fail("a bracket expression holds a byte that is not valid UTF-8; LC_ALL=C matches bytes");
    rest_.remove_prefix(next.length);
    return next.code;
  }

  Node take_literal() {
    if (!options_.matcher.rules.utf8 || first_character(rest_).valid()) return literal(take_code());
    const auto byte = static_cast<uint8_t>(rest_[0]);
    rest_.remove_prefix(1);
    return {.kind = Node::Kind::kStrayByte, .code = byte};
  }

  Node literal(char32_t code) const {
    if (code <= UINT8_MAX && options_.letter_meanings.contains(static_cast<char>(code))) {
      return set_node({.ranges = {{code, code}}, .classes = {}});
    }
    return {.kind = Node::Kind::kCharacter, .ignore_case = ignore_case_, .code = code};
  }

  Node set_node(CharacterSet set) const {
    if (!options_.letter_meanings.empty()) set.ranges = meanings_of(set.ranges);
    return {.kind = Node::Kind::kSet,
            .ignore_case = ignore_case_,
            .set = std::make_unique<CharacterSet>(std::move(set))};
  }

  Node class_node(const char* name, bool negated) const {
    return set_node({.ranges = {}, .classes = {{.name = name}}, .negated = negated});
  }

  static void add_range(CharacterSet& set, char32_t first, char32_t last) {
    if (last < first) fail("invalid range end");
    set.ranges.push_back({first, last});
  }

  static Node repeat(Node child, Count count, bool greedy = true) {
    if (count.min > kMaxCount || (count.max > kMaxCount && count.max != Node::kUnbounded)) {
      fail("a repeat count is above " + std::to_string(kMaxCount));
    }
    if (count.max < count.min) fail("a repeat's minimum is above its maximum");
    Node node{.kind = Node::Kind::kRepeat, .greedy = greedy, .min = count.min, .max = count.max};
    node.children.push_back(std::move(child));
    return node;
  }

  // What has been taken since `start` was the rest.
  std::string_view taken_since(std::string_view start) const {
    return start.substr(0, start.size() - rest_.size());
  }

  Node opaque(std::string_view spelling) const {
    return {.kind = Node::Kind::kOpaque, .ignore_case = ignore_case_, .spelling = spelling};
  }

  static Node collapsed(Node list) {
    return list.children.size() == 1 ? std::move(list.children[0]) : std::move(list);
  }

  static void check_depth(size_t depth) {
    if (depth > kMaxDepth)
      fail("groups and repeats are nested more than " + std::to_string(kMaxDepth) + " deep");
  }

  // Replaces each letter that has a meaning by the bytes that it stands for.
  CodeRanges meanings_of(const CodeRanges& ranges) const {
    const auto& meanings = options_.letter_meanings;
    CodeRanges result;
    for (const CodeRange range : ranges) {
      for (char32_t code = range.first; code <= std::min<char32_t>(range.last, UINT8_MAX); ++code) {
        const auto meaning = meanings.find(static_cast<char>(code));
        for (const uint8_t byte :
             meaning == meanings.end() ? std::string(1, static_cast<char>(code)) : meaning->second) {
          result.push_back({byte, byte});
        }
      }
    }
    return result;
  }

  std::string_view rest_;
  const ExpressionOptions& options_;
  bool ignore_case_;
  bool basic_ = options_.syntax == Syntax::kBasic;
  size_t depth_ = 0;  // of open groups
};

ParsedExpression parse_posix(std::string_view source, const ExpressionOptions& options);
ParsedExpression parse_perl(std::string_view source, const ExpressionOptions& options);

}  // namespace dmgrep
