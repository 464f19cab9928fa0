#include <algorithm>
#include <cassert>
#include <map>

#include "base/hex.h"
#include "base/unicode.h"
#include "match/regex/marked_line.h"
#include "match/regex/tree.h"

namespace dmgrep {
namespace {

// RE2's limit on a repeat count, and on the product of nested ones.
constexpr uint32_t kMaxRe2Count = 1000;
constexpr std::string_view kNothing = "[^\\x00-\\xff]";
// RE2 before 2024 reads a prefix that it has factored out of a choice as UTF-8, even in Latin-1 mode, if it
// starts the expression. So every choice follows an empty group.
constexpr std::string_view kChoiceOpener = "(?:)(?:";

struct Fragment {
  std::string text;
  uint64_t instructions = 0;
  uint32_t nested_count = 1;  // the largest product of nested repeat counts

  void append(const Fragment& next) {
    text += next.text;
    instructions += next.instructions;
    nested_count = std::max(nested_count, next.nested_count);
  }
};

std::string escaped(uint8_t byte) {
  if (byte < 0x80 && is_alphanumeric(byte)) return {static_cast<char>(byte)};
  return {'\\', 'x', kHexDigits[byte / 16], kHexDigits[byte % 16]};
}

Fragment byte_class(const CodeRanges& ranges) {
  if (ranges.empty()) return {std::string(kNothing), 1};
  if (ranges.size() == 1 && ranges[0].first == ranges[0].last) return {escaped(ranges[0].first), 1};
  std::string text = "[";
  for (const CodeRange range : ranges) {
    text += escaped(range.first);
    if (range.last != range.first) text += '-' + escaped(range.last);
  }
  return {text + ']', 2 * ranges.size() - 1};
}

Fragment either(const std::vector<Fragment>& branches) {
  if (branches.empty()) return byte_class({});
  if (branches.size() == 1) return branches[0];
  Fragment choice{std::string(kChoiceOpener)};
  for (const Fragment& branch : branches) {
    choice.append(branch);
    choice.append({"|", 1});
  }
  choice.text.back() = ')';
  return choice;
}

// The UTF-8 of `codes`, from the byte that has `following` bytes after it. That byte is `tag` plus some of
// a code's bits, and bytes that are followed by the same things share a branch.
Fragment utf8_bytes(const CodeRanges& codes, int following, uint8_t tag) {
  constexpr int kBitsPerByte = 6;
  constexpr uint8_t kContinuationTag = 0x80;
  const int shift = kBitsPerByte * following;
  const char32_t low_bits = (char32_t{1} << shift) - 1;
  std::map<CodeRanges, CodeRanges> bytes_by_rest;
  for (char32_t high = codes.front().first >> shift; high <= codes.back().last >> shift; ++high) {
    CodeRanges rest = within(codes, high << shift, high << shift | low_bits);
    for (CodeRange& range : rest) range = {range.first & low_bits, range.last & low_bits};
    if (rest.empty()) continue;
    CodeRanges& bytes = bytes_by_rest[rest];
    if (bytes.empty() || bytes.back().last + 1 != tag + high) bytes.push_back({tag + high, 0});
    bytes.back().last = tag + high;
  }
  std::vector<Fragment> branches;
  for (const auto& [rest, bytes] : bytes_by_rest) {
    Fragment& branch = branches.emplace_back(byte_class(bytes));
    if (following != 0) branch.append(utf8_bytes(rest, following - 1, kContinuationTag));
  }
  return either(branches);
}

class Translator {
 public:
  Translator(TextForm form, const ExpressionOptions& options, uint64_t most_bytes)
      : form_(form), options_(options), room_(most_bytes) {}

  Fragment of(const Node& node) {
    switch (node.kind) {
      case Node::Kind::kSequence:
        return of_sequence(node);
      case Node::Kind::kChoice:
        return of_choice(node);
      case Node::Kind::kRepeat:
        return of_repeat(node);
      case Node::Kind::kAssertion:
        return {std::string(spelling(node.assertion)), 2};
      case Node::Kind::kStrayByte:
        return with_marks({escaped(node.code), 1});
      case Node::Kind::kCharacter:
        return with_marks(of_character(node));
      case Node::Kind::kSet:
        return with_marks(of_codes(members(*node.set, node.ignore_case, form_.repertoire)));
      default:
        assert(node.kind == Node::Kind::kGroup);
        return of(node.children[0]);
    }
  }

  bool has_room() const { return room_ != 0; }

 private:
  bool spend(uint64_t bytes) {
    room_ -= std::min(room_, bytes);
    return has_room();
  }

  Fragment with_marks(Fragment character) {
    if (form_.marked) {
      const Fragment mark = byte_class({{kNonWordMark, kNonWordMark}, {kWordMark, kWordMark}});
      character = {mark.text + character.text + mark.text, character.instructions + 2 * mark.instructions};
    }
    return spend(character.text.size()) ? character : Fragment{"", character.instructions};
  }

  // Without marks, a one-sided word assertion stands next to a word character; see Traits::needs_marks.
  std::string_view spelling(Assertion assertion) const {
    switch (assertion) {
      case Assertion::kLineStart:
        return "\\A";
      case Assertion::kLineEnd:
        return "\\z";
      case Assertion::kAfterNewline:
        return "(?m:^)";
      case Assertion::kBeforeNewline:
        return "(?m:$)";
      case Assertion::kWordEdge:
        return "\\b";
      case Assertion::kNoWordEdge:
        return "\\B";
      case Assertion::kWordStart:
        return form_.marked ? "\\b(?m:^)" : "\\b";
      case Assertion::kWordEnd:
        return form_.marked ? "\\b(?m:$)" : "\\b";
      case Assertion::kNoWordBefore:
        return form_.marked ? "(?m:^)" : "\\b";
      case Assertion::kNoWordAfter:
        return form_.marked ? "(?m:$)" : "\\b";
      case Assertion::kLastLineEnd:
        break;  // PCRE2's
    }
    return {};
  }

  Fragment of_character(const Node& node) const {
    if (node.code < 0x80 && !node.ignore_case) return {escaped(node.code), 1};
    return of_codes(members({{{node.code, node.code}}, {}}, node.ignore_case, form_.repertoire));
  }

  // RE2 before 2024 turns [Aa] into a caseless letter, which it may then merge wrongly with a neighbouring
  // branch. The line end, which no line holds, is added to prevent that.
  Fragment single_bytes(const CodeRanges& ranges) const {
    const char32_t line_end = static_cast<uint8_t>(options_.matcher.rules.records.line_end);
    return ranges.size() == 2 ? byte_class({ranges[0], ranges[1], {line_end, line_end}}) : byte_class(ranges);
  }

  Fragment of_codes(const CodeRanges& codes) const {
    struct Length {
      CodeRange codes;
      int following;
      uint8_t tag;
    };
    if (form_.repertoire != Repertoire::kUnicode) return single_bytes(codes);
    std::vector<Fragment> branches;
    for (const Length length : {Length{{0, 0x7F}, 0, 0}, Length{{0x80, 0x7FF}, 1, 0xC0},
                                Length{{0x800, 0xFFFF}, 2, 0xE0}, Length{{0x10000, 0x10FFFF}, 3, 0xF0}}) {
      const CodeRanges part = within(codes, length.codes.first, length.codes.last);
      if (part.empty()) continue;
      branches.push_back(length.following == 0 ? single_bytes(part)
                                               : utf8_bytes(part, length.following, length.tag));
    }
    return either(branches);
  }

  Fragment of_sequence(const Node& node) {
    Fragment sequence;
    for (const Node& child : node.children) sequence.append(of(child));
    return sequence;
  }

  // RE2 merges the common prefixes of neighbouring branches only, and the longest match does not mind order.
  Fragment of_choice(const Node& node) {
    std::vector<Fragment> branches;
    branches.reserve(node.children.size());
    for (const Node& child : node.children) branches.push_back(of(child));
    if (options_.syntax != Syntax::kPerl) std::ranges::sort(branches, {}, &Fragment::text);
    return either(branches);
  }

  // A count too large for RE2 is split over several copies.
  Fragment of_repeat(const Node& node) {
    const Fragment child = of(node.children[0]);
    const bool is_unbounded = node.max == Node::kUnbounded;
    const uint32_t step = kMaxRe2Count / child.nested_count;
    const uint32_t copies = std::max(1U, is_unbounded ? node.min : node.max);
    Fragment result{"", std::min((child.instructions + 2) * copies, kMaxInstructions + 1),
                    child.nested_count * std::min(copies, step)};
    uint32_t min = node.min;
    for (uint32_t left = is_unbounded ? node.min : node.max; left > step; left -= step) {
      const uint32_t required = std::min(min, step);
      min -= required;
      if (spend(child.text.size())) result.text += repeated(child, required, step, node.greedy);
    }
    const uint32_t last_max = is_unbounded || node.max == 0 ? node.max : (node.max - 1) % step + 1;
    result.text += repeated(child, min, last_max, node.greedy);
    return result;
  }

  static std::string repeated(const Fragment& child, uint32_t min, uint32_t max, bool greedy) {
    return "(?:" + child.text + "){" + std::to_string(min) + ',' +
           (max == Node::kUnbounded ? "" : std::to_string(max)) + (greedy ? "}" : "}?");
  }

  TextForm form_;
  const ExpressionOptions& options_;
  uint64_t room_;
};

}  // namespace

Translation translate(const Node& tree, TextForm form, const ExpressionOptions& options,
                      uint64_t most_bytes) {
  Translator translator(form, options, most_bytes);
  Fragment whole = translator.of(tree);
  return {std::move(whole.text), whole.instructions, translator.has_room()};
}

}  // namespace dmgrep
