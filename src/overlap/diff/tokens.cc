#include "overlap/diff/tokens.h"

#include <utf8proc.h>

#include <algorithm>

#include "base/case_folder.h"
#include "base/unicode.h"

namespace dmgrep {
namespace {

constexpr std::string_view kEdgeOfText = "\n";  // which no other token holds

bool is_gap(char32_t code, const DiffRules& rules) {
  if (code < 0x80 || code == Character::kInvalid) return code == ' ' || (code >= '\t' && code <= '\r');
  if (!rules.ignore_space) return false;
  const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(code));
  return category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_ZP;
}

// Kana and Han are written without spaces, so each character is a word.
bool is_ideograph(char32_t code) {
  return (code >= 0x3040 && code <= 0x9FFF) || (code >= 0xF900 && code <= 0xFAFF) ||
         (code >= 0x20000 && code <= 0x3FFFF);
}

// Bytes that are not UTF-8 are most likely the letters of another encoding.
bool is_letter(Character character) {
  if (character.code < 0x80) return (character.code | 0x20) - 'a' < 26 || character.code - '0' < 10;
  return !character.valid() || is_part_of_word(character.code);
}

size_t word_length(std::string_view text, const FormRules& rules) {
  size_t length = 0;
  while (length < text.size()) {
    const Character next = first_character(text.substr(length), true);
    if (is_ideograph(next.code) || !(is_letter(next) || (next.code == '_' && !rules.words))) break;
    length += next.length;
  }
  return length;
}

std::string_view fold_token(std::string_view token, CaseFolder& folder, Array<char>& room) {
  room.resize(std::max(room.size(), CaseFolder::kMostGrowth * token.size()));
  return {room.data(), folder.fold(token, room.data())};
}

}  // namespace

Tokens::Tokens(std::string_view text, const DiffRules& rules, Budget& budget)
    : text_(text),
      begins_(budget, kDiffMemory),
      lengths_(budget, kDiffMemory),
      unusual_(budget, kDiffMemory),
      folded_(budget, kDiffMemory) {
  CaseFolder folder(rules.form.words || rules.form.utf8);
  Array<char> room(budget, kDiffMemory);
  size_t at = rules.form.tidy && text.starts_with(kUtf8Bom) ? kUtf8Bom.size() : 0;
  add({0, at}, kEdgeOfText);
  while (at < text.size()) {
    size_t length = word_length(text.substr(at), rules.form);
    bool is_token = length != 0;
    if (!is_token) {
      const Character next = first_character(text.substr(at), true);
      length = next.length;
      is_token = rules.form.words ? is_letter(next) : !is_gap(next.code, rules);
    }
    if (is_token) {
      const std::string_view token = text.substr(at, length);
      add({at, at + length}, rules.folds() ? fold_token(token, folder, room) : token);
    }
    at += length;
  }
  add({at, at}, kEdgeOfText);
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
