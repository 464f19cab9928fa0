#include "base/unicode.h"

#include <utf8proc.h>

#include <algorithm>
#include <cassert>
#include <clocale>
#include <cwctype>

#include "base/utf8_check.h"

namespace dmgrep {
namespace {

constexpr char32_t kCapitalIWithDot = 0x130;  // has a lower case, but no simple folding

size_t announced_length(char lead) {
  const auto byte = static_cast<uint8_t>(lead);
  if (byte < 0xC2 || byte > 0xF4) return 1;
  return byte < 0xE0 ? 2 : byte < 0xF0 ? 3 : 4;
}

size_t last_lead_distance(std::string_view text) {
  size_t distance = 1;
  while (distance < std::min(text.size(), kMaxUtf8Length) &&
         is_utf8_continuation(text[text.size() - distance])) {
    ++distance;
  }
  return distance;
}

}  // namespace

Character first_character(std::string_view text) {
  assert(!text.empty());
  if (static_cast<uint8_t>(text[0]) < 0x80) return {static_cast<char32_t>(text[0]), 1};
  utf8proc_int32_t code = 0;
  const auto length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                       static_cast<utf8proc_ssize_t>(text.size()), &code);
  if (length <= 0) return {};
  return {static_cast<char32_t>(code), static_cast<size_t>(length)};
}

Character last_character(std::string_view text) {
  const size_t distance = last_lead_distance(text);
  const Character found = first_character(text.substr(text.size() - distance));
  return found.length == distance ? found : Character{};
}

size_t unfinished_character_length(std::string_view text) {
  if (text.empty()) return 0;
  const size_t distance = last_lead_distance(text);
  return announced_length(text[text.size() - distance]) > distance ? distance : 0;
}

bool is_valid_utf8(std::string_view text) { return valid_utf8_length(text) == text.size(); }

size_t encode_utf8(char32_t code, char* out) {
  return static_cast<size_t>(
      utf8proc_encode_char(static_cast<utf8proc_int32_t>(code), reinterpret_cast<utf8proc_uint8_t*>(out)));
}

// utf8proc has only the full folding. Where that gives several characters, the simple one is the lower case.
char32_t fold_case(char32_t code) {
  if (code < 0x80) return code >= 'A' && code <= 'Z' ? code + ('a' - 'A') : code;
  if (code == kCapitalIWithDot || code == Character::kInvalid) return code;
  const auto point = static_cast<utf8proc_int32_t>(code);
  utf8proc_int32_t folded[4];
  const auto count = utf8proc_decompose_char(point, folded, 4, UTF8PROC_CASEFOLD, nullptr);
  return static_cast<char32_t>(count == 1 ? folded[0] : utf8proc_tolower(point));
}

bool is_alphanumeric(char32_t code) {
  if (code < 0x80) return (code >= '0' && code <= '9') || ((code | 0x20) >= 'a' && (code | 0x20) <= 'z');
  if (code == Character::kInvalid) return false;
  static const locale_t utf8_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  if (utf8_locale != nullptr) return iswalnum_l(code, utf8_locale) != 0;
  const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(code));
  return (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO) ||
         category == UTF8PROC_CATEGORY_ND || category == UTF8PROC_CATEGORY_NL;
}

}  // namespace dmgrep
