#include "match/regex/perl_items.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace dmgrep {
namespace {

using enum Node::Kind;

struct ItemRule {
  std::string_view start;
  char closer;  // the item runs on to this, unless it is NUL
  Node::Kind kind;
  bool opens_group = false;
};

// The first that fits counts. A condition that is a look-around is parsed as the first item of its group.
constexpr auto kItemRules = std::to_array<ItemRule>({
    {"(?=", 0, kLookaround, true},
    {"(?<=", 0, kLookaround, true},
    {"(?*", 0, kLookaround, true},
    {"(?<*", 0, kLookaround, true},
    {"(?!", 0, kControl, true},
    {"(?<!", 0, kControl, true},
    {"(?>", 0, kAtomicGroup, true},
    {"(?(", ')', kOpaque, true},
    {"(?P=", ')', kOpaque},
    {"(?P>", ')', kOpaque},
    {"(?R", ')', kOpaque},
    {"(?&", ')', kOpaque},
    {"(?+", ')', kOpaque},
    {"(?C", ')', kControl},
    {"(*", ')', kControl},
    {"\\g{", '}', kOpaque},
    {"\\g<", '>', kOpaque},
    {"\\g'", '\'', kOpaque},
    {"\\k{", '}', kOpaque},
    {"\\k<", '>', kOpaque},
    {"\\k'", '\'', kOpaque},
    {"\\K", 0, kControl},
    {"\\G", 0, kControl},
    {"\\R", 0, kOpaque},
    {"\\X", 0, kOpaque},
    {"\\C", 0, kOpaque},
});

std::string_view through(std::string_view text, size_t from, char closer) {
  const size_t end = text.find(closer, from);
  if (end == std::string_view::npos) throw Error(std::string("missing ") + closer);
  return text.substr(0, end + 1);
}

// With the number, which may have a sign, that follows `start`. Empty if there is none.
std::string_view numbered(std::string_view text, std::string_view start, std::string_view signs) {
  if (!text.starts_with(start) || text.size() == start.size()) return {};
  const size_t first = start.size() + (signs.find(text[start.size()]) != std::string_view::npos ? 1 : 0);
  const size_t end = std::min(text.find_first_not_of("0123456789", first), text.size());
  return text.substr(0, end == first ? 0 : end);
}

// Otherwise it is a character in octal.
bool is_back_reference(std::string_view escape, size_t groups) {
  size_t number = SIZE_MAX;
  std::from_chars(escape.begin() + 1, escape.end(), number);
  return escape[1] != '0' && (number < 10 || escape[1] >= '8' || number <= groups);
}

}  // namespace

std::optional<PerlItem> perl_item_at(std::string_view text, size_t groups) {
  if (text.starts_with("(?(?") || text.starts_with("(?(*")) return PerlItem{text.substr(0, 2), kOpaque, true};
  // Such as (*atomic: and (*script_run:, whereas verbs are in capitals.
  if (text.starts_with("(*") && text.size() > 2 && text[2] >= 'a' && text[2] <= 'z')
    return PerlItem{through(text, 2, ':'), kOpaque, true};
  for (const ItemRule& rule : kItemRules) {
    if (!text.starts_with(rule.start)) continue;
    const size_t size = rule.start.size();
    return PerlItem{rule.closer == 0 ? rule.start : through(text, size, rule.closer), rule.kind,
                    rule.opens_group};
  }
  if (!numbered(text, "(?", "-").empty()) return PerlItem{through(text, 2, ')'), kOpaque};
  if (const auto escape = numbered(text, "\\g", "+-"); !escape.empty()) return PerlItem{escape, kOpaque};
  if (const auto escape = numbered(text, "\\", ""); !escape.empty() && is_back_reference(escape, groups))
    return PerlItem{escape, kOpaque};
  return std::nullopt;
}

}  // namespace dmgrep
