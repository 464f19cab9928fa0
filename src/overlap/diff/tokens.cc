#include "overlap/diff/tokens.h"

#include <utf8proc.h>

#include <algorithm>

#include "base/case_folder.h"
#include "base/unicode.h"
#include "base/unicode_clusters.h"

namespace dmgrep {
namespace {

constexpr std::string_view kEdgeOfText = "\n";  // which no other token holds

bool is_gap(char32_t code, const DiffRules& rules) {
  if (code < 0x80 || code == Character::kInvalid) return code == ' ' || (code >= '\t' && code <= '\r');
  if (!rules.ignore_space) return false;
  const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(code));
  return category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_ZP;
}

// Bytes that are not UTF-8 are most likely the letters of another encoding.
bool is_letter(Character character) {
  if (character.code < 0x80) return (character.code | 0x20) - 'a' < 26 || character.code - '0' < 10;
  return !character.valid() || is_part_of_word(character.code);
}

bool is_folded_letter(char32_t code) { return is_letter({code}); }

using TokenSink = FunctionRef<void(Range place, std::string_view folded)>;

// Kana and Han are written without spaces, so each such character is a word.
size_t word_length(std::string_view text) {
  size_t length = 0;
  while (length < text.size()) {
    const Character next = first_character(text.substr(length), true);
    if (!(is_letter(next) || next.code == '_') || (next.length > 1 && is_han_or_kana(next.code))) break;
    length += next.length;
  }
  return length;
}

void scan_words_and_marks(std::string_view text, size_t at, const DiffRules& rules, Array<char>& folded,
                          TokenSink sink) {
  CaseFolder folder(rules.form.utf8);
  while (at < text.size()) {
    const Character first = first_character(text.substr(at), true);
    std::string_view token = text.substr(at, std::max(word_length(text.substr(at)), first.length));
    const Range place{at, at + token.size()};
    at = place.end;
    if (is_gap(first.code, rules)) continue;
    if (rules.form.ignore_case) {
      folded.resize(std::max(folded.size(), CaseFolder::kMostGrowth * token.size()));
      token = {folded.data(), folder.fold(token, folded.data())};
    }
    sink(place, token);
  }
}

// Without what comes before the first letter and after the last.
std::span<const char32_t> letters_of(std::span<const char32_t> codes) {
  while (!codes.empty() && !is_folded_letter(codes.front())) codes = codes.subspan(1);
  while (!codes.empty() && !is_folded_letter(codes.back())) codes = codes.first(codes.size() - 1);
  return codes;
}

// A cluster is never parted between tokens, even if it folds to two words, as ½ does.
void scan_words(std::string_view text, size_t at, Array<char>& folded, TokenSink sink) {
  ClusterFolder clusters;
  size_t begin = at;
  const auto end_word = [&] {
    if (!folded.empty()) sink({begin, at}, {folded.data(), folded.size()});
    folded.clear();
  };
  while (at < text.size()) {
    const size_t length = clusters.fold(text.substr(at));
    const std::span<const char32_t> letters = letters_of(clusters.codes());
    const bool stands_alone = letters.empty() || is_han_or_kana(letters.front());
    if (stands_alone) end_word();
    if (folded.empty()) begin = at;
    for (const char32_t code : letters) {
      char bytes[kMaxUtf8Length] = {text[at]};
      folded.append({bytes, code == Character::kInvalid ? 1 : encode_utf8(code, bytes)});
    }
    at += length;
    if (stands_alone) end_word();
  }
  end_word();
}

}  // namespace

Tokens::Tokens(std::string_view text, const DiffRules& rules, Budget& budget)
    : text_(text),
      begins_(budget, kDiffMemory),
      lengths_(budget, kDiffMemory),
      unusual_(budget, kDiffMemory),
      folded_(budget, kDiffMemory) {
  const size_t start = rules.form.tidy && text.starts_with(kUtf8Bom) ? kUtf8Bom.size() : 0;
  const auto sink = [this](Range place, std::string_view folded) { add(place, folded); };
  Array<char> folded(budget, kDiffMemory);
  add({0, start}, kEdgeOfText);
  rules.form.words ? scan_words(text, start, folded, sink)
                   : scan_words_and_marks(text, start, rules, folded, sink);
  add({text.size(), text.size()}, kEdgeOfText);
  begins_.shrink_to_fit();
  lengths_.shrink_to_fit();
  unusual_.shrink_to_fit();
  folded_.shrink_to_fit();
}

void Tokens::add(Range place, std::string_view folded) {
  const bool is_usual = place.size() <= UINT8_MAX && folded == view(place);
  if (!is_usual) {
    folded_.append(folded);
    unusual_.push_back({folded_.size(), size(), static_cast<uint32_t>(place.end)});
  }
  begins_.push_back(place.begin);
  lengths_.push_back(is_usual ? place.size() : kUnusual);
}

const Tokens::UnusualToken* Tokens::find_unusual(uint32_t token) const {
  return std::ranges::lower_bound(unusual_, token, {}, &UnusualToken::token);
}

std::string_view Tokens::folded(uint32_t token) const {
  if (lengths_[token] != kUnusual) return {&text_[begins_[token]], lengths_[token]};
  const UnusualToken* unusual = find_unusual(token);
  return {folded_.data() + (token == 0 ? 0 : unusual[-1].folded_end), folded_.data() + unusual->folded_end};
}

// FNV-1a, with its high bits folded into the low ones, which are otherwise weak.
uint32_t Tokens::hash(uint32_t token) const {
  uint32_t hash = 0x811C9DC5;
  for (const char byte : folded(token)) hash = (hash ^ static_cast<uint8_t>(byte)) * 0x01000193;
  return hash ^ hash >> 15;
}

bool Tokens::is_punctuation(uint32_t token) const {
  const Character first = first_character(folded(token), true);
  return !is_edge(token) && first.code != '_' && !is_letter(first);
}

}  // namespace dmgrep
