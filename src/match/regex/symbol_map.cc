#include "match/regex/symbol_map.h"

#include <algorithm>
#include <map>
#include <set>

#include "base/bytes.h"
#include "base/unicode.h"
#include "base/utf8_check.h"
#include "match/regex/table_kernels.h"

namespace dmgrep {
namespace {

CodeRange codes_that_start_with(uint8_t byte) {
  const int following = byte < 0xE0 ? 1 : byte < 0xF0 ? 2 : 3;
  const char32_t high = byte & (0x3F >> following);
  const char32_t least = following == 1 ? 0x80 : following == 2 ? 0x800 : 0x10000;
  return {std::max<char32_t>(high << 6 * following, least), ((high + 1) << 6 * following) - 1};
}

}  // namespace

SymbolMap::SymbolMap(const Nfa& nfa, Repertoire repertoire, char line_end)
    : repertoire_(repertoire), line_end_(line_end) {
  // Equal sets are held once, as one for Unicode can be large.
  std::set<CodeRanges> distinct;
  std::vector<const CodeRanges*> sets;
  const auto add = [&](CodeRanges ranges) { sets.push_back(&*distinct.insert(std::move(ranges)).first); };
  for (const Nfa::TakenSet& taken : nfa.sets()) add(members(taken.set, taken.ignore_case, repertoire));
  add(nfa.checks_words() ? members({{}, {{"word"}}}, false, repertoire) : CodeRanges());
  divide_codes(sets);

  // Where nothing outside ASCII matters, its bytes need not be told apart.
  const bool ignores_rest = stretches_.back().first <= 0x80 && stretches_.back().symbol == kStray;
  if (repertoire == Repertoire::kUnicode && ignores_rest) repertoire_ = Repertoire::kBytes;
  for (char32_t byte = 0; byte < by_byte_.size(); ++byte) {
    const bool is_character = byte < 0x80 || repertoire_ == Repertoire::kBytes;
    by_byte_[byte] = is_character  ? symbol_of({byte, byte})
                     : byte < 0xC0 ? kFiller
                                   : symbol_of(codes_that_start_with(byte));
  }
  by_byte_[static_cast<uint8_t>(line_end)] = kLineEnd;
}

void SymbolMap::divide_codes(const std::vector<const CodeRanges*>& sets) {
  std::set<char32_t> edges{0};
  for (const CodeRanges* set : std::set(sets.begin(), sets.end())) {
    for (const CodeRange range : *set) edges.insert({range.first, range.last + 1});
  }
  std::vector<bool> membership(sets.size());
  memberships_.assign(kStray + 1, membership);
  std::map<std::vector<bool>, uint8_t> symbols{{membership, kStray}};
  for (auto edge = edges.begin(); edge != edges.end() && is_usable(); ++edge) {
    for (size_t set = 0; set < sets.size(); ++set) membership[set] = contains(*sets[set], *edge);
    const auto [entry, is_new] = symbols.try_emplace(membership, static_cast<uint8_t>(size()));
    if (is_new) memberships_.push_back(membership);
    if (stretches_.empty() || stretches_.back().symbol != entry->second)
      stretches_.push_back({*edge, entry->second});
  }
}

uint8_t SymbolMap::symbol_of(CodeRange codes) const {
  const auto next = std::ranges::upper_bound(stretches_, codes.first, {}, &Stretch::first);
  return next == stretches_.end() || next->first > codes.last ? next[-1].symbol : kUndecided;
}

bool SymbolMap::rewrite(std::string_view text, uint8_t* out) {
  if (!look_up_bytes(text, by_byte_, out) || repertoire_ == Repertoire::kBytes) return true;
  if (repertoire_ == Repertoire::kAscii) {
    size_t at = ascii_prefix_length(text);
    while (at < text.size() && text[at] == line_end_) at += 1 + ascii_prefix_length(text.substr(at + 1));
    return at == text.size();
  }
  for (size_t at = valid_utf8_length(text); at < text.size();
       at += 1 + valid_utf8_length(text.substr(at + 1))) {
    if (text[at] != line_end_) out[at] = kStray;
  }
  decide(text, out);
  return true;
}

void SymbolMap::decide(std::string_view text, uint8_t* out) {
  const std::string_view symbols(reinterpret_cast<const char*>(out), text.size());
  const auto work_out = [this](Character next) { return symbol_of({next.code, next.code}); };
  for (size_t at = 0; (at = symbols.find(static_cast<char>(kUndecided), at)) != std::string_view::npos;) {
    // Such characters tend to come in runs.
    do {
      out[at] = recent_.get(text.substr(at), work_out);
      at += static_cast<uint8_t>(text[at]) < 0xE0 ? 2 : 3;
    } while (at < text.size() && out[at] == kUndecided);
  }
}

}  // namespace dmgrep
