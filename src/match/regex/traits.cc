#include <algorithm>
#include <span>
#include <utility>

#include "base/unicode.h"
#include "match/regex/tree.h"

namespace dmgrep {
namespace {

constexpr char32_t kBomCode = 0xFEFF;

uint32_t saturated(uint64_t value) { return std::min<uint64_t>(value, Traits::kUnbounded); }

bool holds_only_word_characters(const Node& set) {
  const CodeRanges ranges = members(*set.set, set.ignore_case, Repertoire::kBytes);
  const bool is_ascii =
      std::ranges::all_of(set.set->ranges, [](CodeRange range) { return range.last < 0x80; });
  return is_ascii && std::ranges::all_of(ranges, [](CodeRange range) {
           for (char32_t code = range.first; code <= range.last; ++code) {
             if (code >= 0x80 || !is_word_character(code)) return false;
           }
           return true;
         });
}

enum class Side { kFront, kBack };
// What a node's matches have at one end, in text whose only word characters are ASCII. Later is less certain.
enum class Edge { kWord, kWordOrEmpty, kAnything };

Edge edge_of(const Node& node, Side side);

Edge edge_of(std::span<const Node> sequence, Side side) {
  for (size_t at = 0; at < sequence.size(); ++at) {
    const Edge edge = edge_of(sequence[side == Side::kFront ? at : sequence.size() - 1 - at], side);
    if (edge != Edge::kWordOrEmpty) return edge;
  }
  return Edge::kWordOrEmpty;
}

Edge edge_of(const Node& node, Side side) {
  switch (node.kind) {
    case Node::Kind::kSequence:
      return edge_of(node.children, side);
    case Node::Kind::kGroup:
    case Node::Kind::kChoice:
    case Node::Kind::kRepeat: {
      Edge edge = node.kind == Node::Kind::kRepeat && node.min == 0 ? Edge::kWordOrEmpty : Edge::kWord;
      for (const Node& child : node.children) edge = std::max(edge, edge_of(child, side));
      return edge;
    }
    case Node::Kind::kCharacter:
      return node.code < 0x80 && is_word_character(node.code) ? Edge::kWord : Edge::kAnything;
    case Node::Kind::kSet:
      return holds_only_word_characters(node) ? Edge::kWord : Edge::kAnything;
    case Node::Kind::kAssertion:
      return Edge::kWordOrEmpty;
    default:
      return Edge::kAnything;
  }
}

// Next to a word character, a one-sided assertion says the same as \b.
bool is_plain_edge(std::span<const Node> siblings, size_t at) {
  switch (siblings[at].assertion) {
    case Assertion::kWordStart:
    case Assertion::kNoWordBefore:
      return edge_of(siblings.subspan(at + 1), Side::kFront) == Edge::kWord;
    case Assertion::kWordEnd:
    case Assertion::kNoWordAfter:
      return edge_of(siblings.first(at), Side::kBack) == Edge::kWord;
    default:
      return true;
  }
}

bool names(const Node& node, char32_t code) {
  if (node.kind != Node::Kind::kSet) return node.code == code;
  return std::ranges::count(node.set->ranges, CodeRange{code, code}) != 0;
}

bool spells_bom(std::span<const Node> nodes) {
  return nodes.size() >= kUtf8Bom.size() &&
         std::ranges::equal(nodes.first(kUtf8Bom.size()), kUtf8Bom,
                            [](const Node& node, uint8_t byte) { return node.code == byte; });
}

Traits leaf_traits(const Node& node, const MatchRules& rules) {
  const bool is_set = node.kind == Node::Kind::kSet;
  const bool is_narrow = !rules.utf8 || (!is_set && !node.ignore_case && node.code < 0x80);
  const uint32_t length = is_narrow ? 1 : kMaxUtf8Length;
  const uint64_t ranges = is_set ? node.set->ranges.size() + 4 * node.set->classes.size() + 1 : 0;
  return {.longest_match = length,
          .size = saturated(2 * ranges + (node.code < 0x80 ? 1 : length) + (node.ignore_case ? 3 : 0)),
          .has_wide_set = rules.utf8 && (is_set || node.ignore_case),
          .names_cr = names(node, '\r'),
          .names_bom = names(node, kBomCode),
          .overrides_case = node.kind != Node::Kind::kStrayByte && node.ignore_case != rules.ignore_case};
}

Traits assertion_traits(std::span<const Node> siblings, size_t at) {
  const Assertion assertion = siblings[at].assertion;
  return {.size = 1,
          .has_assertion = true,
          .has_word_assertion = concerns_words(assertion),
          .needs_marks = !is_plain_edge(siblings, at),
          .has_inner_edge = assertion == Assertion::kAfterNewline || assertion == Assertion::kBeforeNewline,
          .backtracks = assertion == Assertion::kLastLineEnd};
}

// Where the empty string comes among a node's matches, in Perl's order of preference. Later is worse.
enum class Emptiness { kLast, kEarly, kNever };

Emptiness emptiness_of(const Node& node) {
  using enum Emptiness;
  if (node.kind == Node::Kind::kAssertion) return kLast;
  if (node.children.empty()) return node.kind == Node::Kind::kSequence ? kLast : kNever;
  Emptiness result = node.kind == Node::Kind::kChoice ? kNever : kLast;
  for (const Node& child : node.children) {
    if (node.kind == Node::Kind::kChoice && result != kNever) return kEarly;
    result = node.kind == Node::Kind::kChoice ? emptiness_of(child) : std::max(result, emptiness_of(child));
  }
  if (node.kind != Node::Kind::kRepeat || (result == kNever && node.min != 0)) return result;
  return result == kEarly || !node.greedy ? kEarly : kLast;
}

Traits sequence_traits(std::span<const Node> nodes, const MatchRules& rules) {
  Traits traits;
  uint64_t length = 0;
  for (size_t at = 0; at < nodes.size(); ++at) {
    const Traits next =
        nodes[at].kind == Node::Kind::kAssertion ? assertion_traits(nodes, at) : traits_of(nodes[at], rules);
    traits.include(next);
    traits.names_bom |= !rules.utf8 && spells_bom(nodes.subspan(at));
    length += next.longest_match;
  }
  traits.longest_match = saturated(length);
  return traits;
}

}  // namespace

bool may_match_nothing(const Node& tree) { return emptiness_of(tree) != Emptiness::kNever; }

void Traits::include(const Traits& other) {
  longest_match = std::max(longest_match, other.longest_match);
  size = saturated(uint64_t{size} + other.size);
  has_assertion |= other.has_assertion;
  has_word_assertion |= other.has_word_assertion;
  needs_marks |= other.needs_marks;
  has_wide_set |= other.has_wide_set;
  names_cr |= other.names_cr;
  names_bom |= other.names_bom;
  overrides_case |= other.overrides_case;
  has_inner_edge |= other.has_inner_edge;
  has_empty_loop |= other.has_empty_loop;
  backtracks |= other.backtracks || (has_inner_edge && has_word_assertion);
}

Traits traits_of(const Node& tree, const MatchRules& rules) {
  switch (tree.kind) {
    case Node::Kind::kSequence:
      return sequence_traits(tree.children, rules);
    case Node::Kind::kAssertion:
      return sequence_traits({&tree, 1}, rules);
    case Node::Kind::kChoice: {
      Traits traits{.size = saturated(tree.children.size())};
      for (const Node& child : tree.children) traits.include(traits_of(child, rules));
      return traits;
    }
    case Node::Kind::kRepeat: {
      Traits traits = traits_of(tree.children[0], rules);
      const uint64_t copies = std::max(1U, tree.max == Node::kUnbounded ? tree.min : tree.max);
      traits.longest_match = saturated(uint64_t{traits.longest_match} * tree.max);
      traits.size = saturated((traits.size + uint64_t{1}) * copies);
      traits.has_empty_loop |=
          tree.max == Node::kUnbounded && emptiness_of(tree.children[0]) == Emptiness::kEarly;
      return traits;
    }
    case Node::Kind::kGroup:
      return traits_of(tree.children[0], rules);
    case Node::Kind::kCharacter:
    case Node::Kind::kStrayByte:
    case Node::Kind::kSet:
      return leaf_traits(tree, rules);
    default: {
      Traits traits{.size = 1, .has_assertion = true, .backtracks = true};
      for (const Node& child : tree.children) traits.include(traits_of(child, rules));
      return traits;
    }
  }
}

}  // namespace dmgrep
