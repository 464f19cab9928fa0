// PCRE2's syntax. What goes beyond regular languages is only marked off, by perl_items.h, and left to PCRE2.

#include <algorithm>
#include <array>
#include <charconv>

#include "base/unicode.h"
#include "match/regex/parser.h"
#include "match/regex/perl_items.h"

namespace dmgrep {
namespace {

constexpr std::array<CodeRange, 3> kVerticalSpace{{{'\n', '\r'}, {0x85, 0x85}, {0x2028, 0x2029}}};
constexpr std::array<CodeRange, 9> kHorizontalSpace{{{'\t', '\t'},
                                                     {' ', ' '},
                                                     {0xA0, 0xA0},
                                                     {0x1680, 0x1680},
                                                     {0x180E, 0x180E},
                                                     {0x2000, 0x200A},
                                                     {0x202F, 0x202F},
                                                     {0x205F, 0x205F},
                                                     {0x3000, 0x3000}}};

class PerlParser : Parser {
 public:
  PerlParser(std::string_view source, const ExpressionOptions& options) : Parser(source, options) {}

  ParsedExpression parse() {
    Node tree = choice();
    if (!rest_.empty()) fail("unmatched )");
    return {std::move(tree), has_newer_repeat_};
  }

 private:
  struct Flags {
    bool multiline = false;
    bool dot_all = false;
    bool spaced = false;
    bool spaced_brackets = false;
    bool only_names_capture = false;
    bool lazy = false;
  };

  Node branch() override {
    Node node;
    bool can_repeat = false;
    while (skip_filler(), !rest_.empty() && (quoting_ || (rest_[0] != '|' && rest_[0] != ')'))) {
      if (const std::optional<Count> count = quoting_ ? std::nullopt : take_count()) {
        if (!std::exchange(can_repeat, false)) fail("a repeat follows nothing that can be repeated");
        Node& last = node.children.back();
        last = take("+") ? Node::around(repeat(std::move(last), *count), "(?>", Node::Kind::kAtomicGroup)
                         : repeat(std::move(last), *count, take("?") == flags_.lazy);
        continue;
      }
      has_newer_repeat_ |= can_repeat && !quoting_ && at_newer_repeat();
      std::optional<Node> next = quoting_ ? take_literal() : atom();
      can_repeat = next && next->kind != Node::Kind::kAssertion;
      if (next) node.children.push_back(std::move(*next));
    }
    return collapsed(std::move(node));
  }

  bool take_quote_mark() {
    const bool ends = take("\\E");
    if (!ends && (quoting_ || !take("\\Q"))) return false;
    quoting_ = !ends;
    return true;
  }

  void skip_filler() {
    while (!rest_.empty()) {
      if (take_quote_mark()) continue;
      if (quoting_) return;
      if (take("(?#")) {
        take_until(')');
      } else if (flags_.spaced && rest_[0] == '#') {
        rest_ = {};
      } else if (flags_.spaced && (rest_[0] == ' ' || (rest_[0] >= '\t' && rest_[0] <= '\r'))) {
        rest_.remove_prefix(1);
      } else {
        return;
      }
    }
  }

  std::string take_until(char closer) {
    return std::string(Parser::take_until({&closer, 1}, std::string("missing ") + closer));
  }

  std::optional<Count> take_count() {
    if (const std::optional<Count> count = take_count_symbol()) return count;
    const std::string_view start = rest_;
    if (const std::optional<uint32_t> min = take("{") ? take_number() : std::nullopt) {
      const uint32_t max = take(",") ? take_number().value_or(Node::kUnbounded) : *min;
      if (take("}")) return Count{*min, max};
    }
    rest_ = start;
    return std::nullopt;
  }

  // Where take_count() has found none: a count with blanks around its numbers, or without the first.
  bool at_newer_repeat() {
    const std::string_view start = rest_;
    if (!take("{")) return false;
    const auto take_padded_number = [this] {
      while (take(" ") || take("\t")) continue;
      const bool found = take_number().has_value();
      while (take(" ") || take("\t")) continue;
      return found;
    };
    bool has_number = take_padded_number();
    if (take(",")) has_number |= take_padded_number();
    return std::exchange(rest_, start).starts_with('}') && has_number;
  }

  // Gives nothing for a setting such as (?i).
  std::optional<Node> atom() {
    if (rest_[0] == '(' || rest_[0] == '\\') {
      if (take_unicode_setting()) return std::nullopt;
      if (const std::optional<PerlItem> item = perl_item_at(rest_, groups_)) return backtracking_item(*item);
    }
    if (rest_[0] == '(') return group();
    if (take("[")) return bracket();
    if (take(".")) return any_character(flags_.dot_all);
    if (take("^")) return line_edge(Assertion::kLineStart, Assertion::kAfterNewline);
    if (take("$")) return line_edge(Assertion::kLineEnd, Assertion::kBeforeNewline);
    return take("\\") ? escape() : take_literal();
  }

  Node any_character(bool with_newline) const {
    return set_node(
        {.ranges = with_newline ? CodeRanges{} : CodeRanges{{'\n', '\n'}}, .classes = {}, .negated = true});
  }

  bool lines_hold_newlines() const { return options_.matcher.rules.records.line_end != '\n'; }

  Node line_edge(Assertion outer, Assertion inner) const {
    return Node::of(flags_.multiline && lines_hold_newlines() ? inner : outer);
  }

  // Of what these ask for, only Unicode's digits are not there already.
  bool take_unicode_setting() {
    if (!options_.matcher.rules.utf8) return false;
    if (take("(*UCP)")) return has_unicode_digits_ = true;
    return take("(*UTF)") || take("(*UTF8)");
  }

  Node backtracking_item(const PerlItem& item) {
    if (item.spelling == "\\C" && options_.matcher.rules.utf8)
      fail("\\C may split a character; LC_ALL=C matches bytes");
    rest_.remove_prefix(item.spelling.size());
    if (item.opens_group) return rest_of_group(item.spelling, item.kind, flags_, ignore_case_);
    return item.kind == Node::Kind::kOpaque ? opaque(item.spelling)
                                            : Node{.kind = item.kind, .spelling = item.spelling};
  }

  std::optional<Node> group() {
    const Flags outer_flags = flags_;
    const bool outer_ignore_case = ignore_case_;
    const std::string_view start = rest_;
    std::string_view opener = "(?:";
    rest_.remove_prefix(1);
    if (take("?P<") || take("?<") || take("?'")) {
      take_until(start[2] == '\'' ? '\'' : '>');
      opener = taken_since(start);
      ++groups_;
    } else if (take("?|")) {
      opener = "(?|";
    } else if (take("?")) {
      read_flags();
      if (take(")")) return std::nullopt;
      if (!take(":")) fail("unknown option after (?");
    } else if (!flags_.only_names_capture) {
      opener = "(";
      ++groups_;
    }
    return rest_of_group(opener, Node::Kind::kGroup, outer_flags, outer_ignore_case);
  }

  Node rest_of_group(std::string_view opener, Node::Kind kind, Flags outer_flags, bool outer_ignore_case) {
    check_depth(++depth_);
    Node inner = choice();
    if (!take(")")) fail("unmatched (");
    --depth_;
    flags_ = outer_flags;
    ignore_case_ = outer_ignore_case;
    return Node::around(std::move(inner), opener, kind);
  }

  void read_flags() {
    if (take("^")) {
      ignore_case_ = false;
      flags_ = {.lazy = flags_.lazy};
    }
    for (bool on = true; !rest_.empty(); rest_.remove_prefix(1)) {
      const char flag = rest_[0];
      if (std::string_view("-imsxUnJ").find(flag) == std::string_view::npos) return;  // J always holds
      if (flag == 'x') flags_.spaced_brackets = rest_.starts_with("xx") && take("x") && on;
      if (flag == 'n') flags_.only_names_capture = on;
      if (flag == '-') on = false;
      if (flag == 'i') ignore_case_ = on;
      if (flag == 'm') flags_.multiline = on;
      if (flag == 's') flags_.dot_all = on;
      if (flag == 'x') flags_.spaced = on;
      if (flag == 'U') flags_.lazy = on;
    }
  }

  Node escape() {
    if (take("b")) return Node::of(Assertion::kWordEdge);
    if (take("B")) return Node::of(Assertion::kNoWordEdge);
    if (take("A")) return Node::of(Assertion::kLineStart);
    if (lines_hold_newlines() && take("Z")) return Node::of(Assertion::kLastLineEnd);
    if (take("z") || take("Z")) return Node::of(Assertion::kLineEnd);
    if (!rest_.starts_with("N{U+") && take("N")) return any_character(false);
    if (CharacterSet set; take_class_escape(set)) return set_node(std::move(set));
    const std::optional<char32_t> code = take_coded_escape();
    return code ? literal(*code) : take_literal();
  }

  // After a backslash. The capital letter gives the opposite class.
  bool take_class_escape(CharacterSet& set) {
    if (rest_.empty()) fail("trailing backslash");
    if (std::string_view("dDwWsShHvVpP").find(rest_[0]) == std::string_view::npos) return false;
    const char letter = static_cast<char>(fold_case(rest_[0]));
    const bool negated = letter != rest_[0];
    rest_.remove_prefix(1);
    if (letter == 'p') {
      set.classes.push_back(take_property(negated));
    } else if (letter == 'd' && has_unicode_digits_) {
      set.classes.push_back({.name = "Nd", .is_property = true, .negated = negated});
    } else if (letter == 'h' || letter == 'v') {
      const CodeRanges spaces = letter == 'h' ? CodeRanges(kHorizontalSpace.begin(), kHorizontalSpace.end())
                                              : CodeRanges(kVerticalSpace.begin(), kVerticalSpace.end());
      const CodeRanges ranges = members({spaces, {}, negated}, false, Repertoire::kUnicode);
      set.ranges.insert(set.ranges.end(), ranges.begin(), ranges.end());
    } else {
      const char* name = letter == 'd' ? "digit" : letter == 'w' ? "word" : "space";
      set.classes.push_back({.name = name, .negated = negated});
    }
    return true;
  }

  NamedClass take_property(bool negated) {
    if (rest_.empty()) fail("\\p needs a property's name");
    std::string name =
        take("{") ? take_until('}') : std::string(std::exchange(rest_, rest_.substr(1)).substr(0, 1));
    if (name.starts_with('^')) {
      name.erase(0, 1);
      negated = !negated;
    }
    if (!is_unicode_property(name)) fail("unknown Unicode property '" + name + "'");
    return {.name = name, .is_property = true, .negated = negated};
  }

  // After a backslash. Gives nothing where the backslash only quotes the next character.
  std::optional<char32_t> take_coded_escape() {
    constexpr std::string_view kLetters = "abefnrt";
    constexpr std::string_view kControls = "\a\b\x1B\f\n\r\t";
    if (const size_t at = kLetters.find(rest_[0]); at != std::string_view::npos) {
      rest_.remove_prefix(1);
      return kControls[at];
    }
    if (take("x{") || take("N{U+")) return whole_code(take_until('}'), 16);
    if (take("o{")) return whole_code(take_until('}'), 8);
    if (take("x")) return take_short_code(2, 16);
    if (rest_[0] >= '0' && rest_[0] <= '7') return take_short_code(3, 8);
    if (take("c")) {
      if (rest_.empty() || rest_[0] < ' ' || rest_[0] > '~') fail("\\c needs a printable ASCII character");
      const char32_t code = take_code();
      return (code >= 'a' && code <= 'z' ? code - 'a' + 'A' : code) ^ U'@';
    }
    if (static_cast<uint8_t>(rest_[0]) < 0x80 && is_alphanumeric(rest_[0])) {
      fail(std::string("unknown escape \\") + rest_[0]);
    }
    return std::nullopt;
  }

  char32_t take_short_code(size_t most_digits, int base) {
    const std::string_view digits = rest_.substr(0, most_digits);
    uint32_t code = 0;
    rest_.remove_prefix(std::from_chars(digits.begin(), digits.end(), code, base).ptr - digits.begin());
    return checked(code);
  }

  char32_t whole_code(std::string_view digits, int base) const {
    uint32_t code = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), code, base);
    if (error != std::errc() || end != digits.end()) fail("invalid character code");
    return checked(code);
  }

  char32_t checked(char32_t code) const {
    const Repertoire repertoire = options_.matcher.rules.utf8 ? Repertoire::kUnicode : Repertoire::kBytes;
    if (members({{{code, code}}, {}}, false, repertoire).empty())
      fail("a character code is not valid in this locale");
    return code;
  }

  Node bracket() {
    if (rest_.starts_with(':') && posix_class_length(rest_) != 0) {
      fail("character class syntax is [[:space:]], not [:space:]");
    }
    CharacterSet set;
    skip_bracket_filler();
    set.negated = !quoting_ && take("^");
    do {
      const std::optional<char32_t> first = bracket_item(set);
      skip_bracket_filler();
      std::optional<char32_t> last = first;
      if (!quoting_ && !rest_.starts_with("-]") && take("-")) {
        last = bracket_item(set);
        if (!first || !last) fail("invalid range end");
        skip_bracket_filler();
      }
      if (first && last) add_range(set, *first, *last);
    } while (quoting_ || !take("]"));
    return set_node(std::move(set));
  }

  void skip_bracket_filler() {
    while (take_quote_mark() || (flags_.spaced_brackets && !quoting_ && (take(" ") || take("\t")))) continue;
  }

  // Of ":name:]" at the start of `text`, or 0.
  static size_t posix_class_length(std::string_view text) {
    const size_t end = text.find(']');
    return end != std::string_view::npos && end >= 2 && text[end - 1] == ':' ? end + 1 : 0;
  }

  // Returns a character, or adds a class to the set.
  std::optional<char32_t> bracket_item(CharacterSet& set) {
    skip_bracket_filler();
    if (rest_.empty()) fail("unmatched [");
    if (quoting_) return take_code();
    if (rest_.starts_with("[:") && posix_class_length(rest_.substr(1)) != 0) {
      rest_.remove_prefix(2);
      const bool negated = take("^");
      std::string name = take_until(']');
      name.pop_back();
      if (!is_posix_class(name) && name != "word" && name != "ascii") fail("invalid character class name");
      set.classes.push_back({.name = name, .negated = negated});
      return std::nullopt;
    }
    if (!take("\\")) return take_code();
    if (take_class_escape(set)) return std::nullopt;
    const std::optional<char32_t> code = take_coded_escape();
    return code ? *code : take_code();
  }

  Flags flags_;
  bool quoting_ = false;  // between \Q and \E
  bool has_newer_repeat_ = false;
  bool has_unicode_digits_ = false;
  size_t groups_ = 0;  // that capture, so far
};

}  // namespace

ParsedExpression parse_perl(std::string_view source, const ExpressionOptions& options) {
  return PerlParser(source, options).parse();
}

}  // namespace dmgrep
