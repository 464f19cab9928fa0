// PCRE2 is given the tree and not the source, so that classes, case and word boundaries are those that RE2
// gets. Groups keep their order and their names, so what refers to them is copied as it was written.

#include <algorithm>
#include <array>
#include <charconv>

#include "base/unicode.h"
#include "match/regex/tree.h"

namespace dmgrep {
namespace {

class Pcre2Translator {
 public:
  Pcre2Translator(Repertoire repertoire, bool shares_sets, uint64_t most_bytes)
      : repertoire_(repertoire), shares_sets_(shares_sets), most_bytes_(most_bytes) {}

  std::optional<std::string> translate(const Node& tree, Syntax syntax) {
    add_in("(?:", tree);
    if (syntax != Syntax::kPerl) text_ += "(?C1)";
    for (size_t at = 0; at < shared_.size(); ++at)
      text_ += "(?(DEFINE)(?<" + shared_name(at) + '>' + bracket(shared_[at]) + "))";
    return text_.size() <= most_bytes_ ? std::optional(std::move(text_)) : std::nullopt;
  }

 private:
  static constexpr size_t kLeastSharedRanges = 16;
  // The machine code of PCRE2 10.42 does not try a leading repeat again where it has been before. That is
  // wrong after a choice and within an atomic group. This assertion always holds, and ends what counts as
  // leading.
  static constexpr const char* kNoShortcut = "(?!(?!))";

  void add(const Node& node) {
    if (text_.size() > most_bytes_) return;
    switch (node.kind) {
      case Node::Kind::kSequence:
        for (const Node& child : node.children) add(child);
        return;
      case Node::Kind::kChoice:
        return add_choice(node);
      case Node::Kind::kRepeat:
        return add_repeat(node);
      case Node::Kind::kCharacter:
        return add_codes(members({{{node.code, node.code}}, {}}, node.ignore_case, repertoire_));
      case Node::Kind::kStrayByte:
        throw Error("PCRE2 cannot match a byte that is not valid UTF-8; LC_ALL=C matches bytes");
      case Node::Kind::kSet:
        return add_set(node);
      case Node::Kind::kAssertion:
        return add_assertion(node.assertion);
      default:
        if (!node.children.empty()) return add_in(node.spelling, node.children[0]);
        text_.append(node.ignore_case ? "(?i:" : "")
            .append(node.spelling)
            .append(node.ignore_case ? ")" : "");
    }
  }

  void add_in(std::string_view opener, const Node& inner) {
    if (opener == "(?>" || opener.starts_with("(*a")) text_ += kNoShortcut;
    text_ += opener;
    add(inner);
    text_ += ')';
  }

  // A choice only ever fills a group.
  void add_choice(const Node& node) {
    for (const Node& child : node.children) {
      add(child);
      text_ += &child == &node.children.back() ? kNoShortcut : "|";
    }
  }

  void add_repeat(const Node& node) {
    const Node& child = node.children[0];
    const bool is_one_item = child.kind != Node::Kind::kRepeat && child.kind != Node::Kind::kAssertion;
    is_one_item ? add(child) : add_in("(?:", child);
    text_ +=
        '{' + std::to_string(node.min) + ',' + (node.max == Node::kUnbounded ? "" : std::to_string(node.max));
    text_ += node.greedy ? "}" : "}?";
  }

  // PCRE2 tries a leading .* at one place only, but has to see that it is a dot.
  void add_set(const Node& node) {
    const CharacterSet& set = *node.set;
    const bool is_dot = set.negated && set.classes.empty();
    if (is_dot && set.ranges.empty()) {
      text_ += '.';
    } else if (is_dot && set.ranges == CodeRanges{{'\n', '\n'}}) {
      text_ += "\\N";
    } else {
      add_codes(members(set, node.ignore_case, repertoire_));
    }
  }

  void add_codes(const CodeRanges& codes) {
    if (codes.size() == 1 && codes[0].first == codes[0].last) {
      text_ += coded(codes[0].first);
    } else if (!shares_sets_ || codes.size() < kLeastSharedRanges) {
      text_ += bracket(codes);
    } else {
      const size_t at = std::ranges::find(shared_, codes) - shared_.begin();
      if (at == shared_.size()) shared_.push_back(codes);
      text_ += "(?&" + shared_name(at) + ')';
    }
  }

  void add_assertion(Assertion assertion) {
    if (repertoire_ != Repertoire::kUnicode || !concerns_words(assertion)) {
      text_ += ascii_spelling(assertion);
      return;
    }
    for (const char symbol : unicode_spelling(assertion)) {
      if (symbol == 'w') {
        add_codes(members({{}, {{.name = "word"}}}, false, repertoire_));
      } else {
        text_ += symbol;
      }
    }
  }

  // Not \A and \z, which some releases also find next to a byte that is not valid UTF-8.
  static std::string_view ascii_spelling(Assertion assertion) {
    constexpr auto kSpellings =
        std::to_array<std::string_view>({"^", "$", "(?m:^)", "(?m:$)", "(?=\\n?$)", "\\b", "\\B",
                                         "\\b(?=\\w)", "\\b(?<=\\w)", "(?<!\\w)", "(?!\\w)"});
    return kSpellings[static_cast<size_t>(assertion)];
  }

  // Each w stands for the word characters.
  static std::string_view unicode_spelling(Assertion assertion) {
    constexpr auto kSpellings = std::to_array<std::string_view>(
        {"(?(?<=w)(?!w)|(?=w))", "(?(?<=w)(?=w)|(?!w))", "(?<!w)(?=w)", "(?<=w)(?!w)", "(?<!w)", "(?!w)"});
    return kSpellings[static_cast<size_t>(assertion) - static_cast<size_t>(Assertion::kWordEdge)];
  }

  std::string bracket(const CodeRanges& codes) const {
    if (codes.empty()) return repertoire_ == Repertoire::kUnicode ? "[^\\x00-\\x{10ffff}]" : "[^\\x00-\\xff]";
    std::string text = "[";
    for (const CodeRange range : codes) {
      text += coded(range.first);
      if (range.last != range.first) text += '-' + coded(range.last);
    }
    return text + ']';
  }

  // Never a bare digit, which would lengthen a back-reference.
  std::string coded(char32_t code) const {
    char digits[2 * sizeof code];
    if (repertoire_ == Repertoire::kUnicode && code >= 0x80) return {digits, encode_utf8(code, digits)};
    return "\\x{" + std::string(digits, std::to_chars(digits, std::end(digits), uint32_t{code}, 16).ptr) +
           '}';
  }

  static std::string shared_name(size_t number) { return "_dmgrep_set_" + std::to_string(number); }

  Repertoire repertoire_;
  bool shares_sets_;
  uint64_t most_bytes_;
  std::string text_ = "(*LF)(*BSR_UNICODE)";  // whatever the library was built with
  std::vector<CodeRanges> shared_;
};

}  // namespace

std::optional<std::string> translate_for_pcre2(const Node& tree, Repertoire repertoire, Syntax syntax,
                                               bool shares_sets, uint64_t most_bytes) {
  return Pcre2Translator(repertoire, shares_sets, most_bytes).translate(tree, syntax);
}

}  // namespace dmgrep
