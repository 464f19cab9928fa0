#include <algorithm>
#include <span>
#include <utility>

#include "base/unicode.h"
#include "match/regex/tree.h"

namespace dmgrep {
namespace {

using Strings = std::vector<std::string>;

// The limits and rates in this file are round choices, with no recorded measurement. They affect only speed.
constexpr size_t kMaxSetMembers = 16;    // a larger bracket expression is not spelt out
constexpr size_t kMaxCombinations = 64;  // of neighbouring choices
constexpr size_t kMaxRepeatedBytes = 64;
// Above this many expected hits for each byte of text, RE2 alone is quicker.
constexpr double kMaxUsefulRate = 0.3;
// So rare that a longer string is no gain, and fewer strings are.
constexpr double kNegligibleRate = 1e-11;

// A rough guess, for prose and logs alike.
double byte_rate(char byte) {
  if (byte == ' ') return 1.0 / 6;
  if ((byte >= 'a' && byte <= 'z') || static_cast<uint8_t>(byte) >= 0x80) return 1.0 / 12;
  return 1.0 / 40;
}

double hit_rate(const Strings& strings) {
  double total = 0;
  for (const std::string& string : strings) {
    double rate = 1;
    for (size_t at = 0; at < string.size() && rate > kNegligibleRate; ++at) rate *= byte_rate(string[at]);
    total += std::max(rate, kNegligibleRate);
  }
  return total;
}

void keep_rarer(Strings& best, const Strings& other) {
  if (hit_rate(other) < hit_rate(best)) best = other;
}

void remove_duplicates(Strings& strings) {
  std::ranges::sort(strings);
  strings.erase(std::unique(strings.begin(), strings.end()), strings.end());
}

bool says_nothing(const Strings& strings) { return strings.size() == 1 && strings[0].empty(); }

bool can_combine(const Strings& left, const Strings& right) {
  return says_nothing(left) || says_nothing(right) || left.size() * right.size() <= kMaxCombinations;
}

Strings combined(Strings left, const Strings& right) {
  if (right.size() == 1) {
    for (std::string& string : left) string += right[0];
    return left;
  }
  Strings result;
  for (const std::string& first : left) {
    for (const std::string& second : right) result.push_back(first + second);
  }
  return result;
}

// Every match of a node starts with one of `heads`, ends with one of `tails` and holds one of `inner`.
// When `exact`, the heads are all its matches, and the other two are not kept.
struct Summary {
  bool exact = false;
  Strings heads{""};
  Strings tails{""};
  Strings inner{""};

  static Summary exactly(Strings strings) { return {.exact = true, .heads = std::move(strings)}; }

  void loosen() {
    if (std::exchange(exact, false)) inner = tails = heads;
  }

  void append(Summary next) {
    if (exact && next.exact && can_combine(heads, next.heads)) {
      heads = combined(std::move(heads), next.heads);
      return;
    }
    const bool was_exact = exact;
    const bool next_was_exact = next.exact;
    loosen();
    next.loosen();
    keep_rarer(inner, next.inner);
    if (can_combine(tails, next.heads)) {
      Strings joint = combined(std::move(tails), next.heads);
      keep_rarer(inner, joint);
      if (was_exact) heads = joint;
      if (next_was_exact) next.tails = std::move(joint);
    }
    tails = std::move(next.tails);
  }
};

class Summariser {
 public:
  explicit Summariser(const MatchRules& rules) : rules_(rules) {}

  Summary of(const Node& node) const {
    switch (node.kind) {
      case Node::Kind::kSequence:
        return of_sequence(node.children);
      case Node::Kind::kCharacter:
        return of_sequence({&node, 1});
      case Node::Kind::kChoice:
        return of_choice(node);
      case Node::Kind::kRepeat:
        return of_repeat(node);
      case Node::Kind::kSet:
        return of_set(node);
      case Node::Kind::kAssertion:
      case Node::Kind::kControl:
        return Summary::exactly({""});
      case Node::Kind::kGroup:
      case Node::Kind::kAtomicGroup:
        return of(node.children[0]);
      case Node::Kind::kLookaround: {
        Summary seen = of(node.children[0]);
        seen.loosen();
        return {.inner = std::move(seen.inner)};
      }
      default:
        return {};
    }
  }

 private:
  bool is_line_end(char32_t code) const {
    return code == static_cast<uint8_t>(rules_.records.line_end) && (code < 0x80 || !rules_.utf8);
  }

  void spell(char32_t code, bool ignore_case, std::string& out) const {
    if (ignore_case && (rules_.utf8 || code < 0x80)) code = fold_case(code);
    char bytes[kMaxUtf8Length] = {static_cast<char>(code)};
    out.append(bytes, rules_.utf8 ? encode_utf8(code, bytes) : 1);
  }

  Summary of_sequence(std::span<const Node> nodes) const {
    Summary summary = Summary::exactly({""});
    std::string run;
    for (const Node& node : nodes) {
      const bool is_character = node.kind == Node::Kind::kCharacter;
      if (is_character && !is_line_end(node.code)) {
        spell(node.code, node.ignore_case, run);
        continue;
      }
      if (!run.empty()) summary.append(Summary::exactly({std::exchange(run, {})}));
      summary.append(is_character ? Summary{} : of(node));
    }
    if (!run.empty()) summary.append(Summary::exactly({std::move(run)}));
    return summary;
  }

  Summary of_choice(const Node& node) const {
    Summary summary{.exact = true, .heads = {}, .tails = {}, .inner = {}};
    for (const Node& child : node.children) {
      Summary branch = of(child);
      summary.exact &= branch.exact;
      branch.loosen();
      for (const auto part : {&Summary::heads, &Summary::tails, &Summary::inner}) {
        std::ranges::move(branch.*part, std::back_inserter(summary.*part));
      }
    }
    for (const auto part : {&Summary::heads, &Summary::tails, &Summary::inner})
      remove_duplicates(summary.*part);
    return summary;
  }

  Summary of_repeat(const Node& node) const {
    Summary once = of(node.children[0]);
    if (node.min == 0) {
      if (node.max != 1 || !once.exact) return {};
      once.heads.emplace_back();
      return once;
    }
    Summary summary = once;
    uint32_t copies = 1;
    const auto is_short = [](const std::string& string) { return string.size() < kMaxRepeatedBytes; };
    for (; copies < std::min<size_t>(node.min, kMaxRepeatedBytes) && summary.exact &&
           can_combine(summary.heads, once.heads) && std::ranges::all_of(summary.heads, is_short);
         ++copies) {
      summary.append(once);
    }
    if (copies != node.max) summary.loosen();
    return summary;
  }

  Summary of_set(const Node& node) const {
    const auto is_small_class = [](const NamedClass& named) {
      return named.name == "digit" && !named.negated;
    };
    if (node.set->negated || !std::ranges::all_of(node.set->classes, is_small_class)) return {};
    CodeRanges ranges = node.set->ranges;
    if (!node.set->classes.empty()) ranges.push_back({'0', '9'});
    Strings strings;
    for (const CodeRange range : ranges) {
      if (strings.size() + (range.last - range.first) >= kMaxSetMembers) return {};
      for (char32_t code = range.first; code <= range.last; ++code) {
        if (is_line_end(code) || (!rules_.utf8 && code > UINT8_MAX)) return {};
        spell(code, node.ignore_case, strings.emplace_back());
      }
    }
    remove_duplicates(strings);
    return strings.empty() ? Summary{} : Summary::exactly(std::move(strings));
  }

  const MatchRules& rules_;
};

bool may_end_early(const Node& node) {
  return node.spelling.starts_with("(*ACCEPT") || std::ranges::any_of(node.children, may_end_early);
}

}  // namespace

RequiredLiterals required_literals(const Node& tree, const MatchRules& rules) {
  if (may_end_early(tree)) return {};
  Summary summary = Summariser(rules).of(tree);
  Strings& strings = summary.exact ? summary.heads : summary.inner;
  remove_duplicates(strings);
  if (strings[0].empty() || (!summary.exact && hit_rate(strings) > kMaxUsefulRate)) return {};
  return {std::move(strings), summary.exact};
}

}  // namespace dmgrep
