#include "overlap/words.h"

#include <utf8proc.h>

#include "base/unicode.h"

namespace dmgrep {
namespace {

// These only choose how a symbol or an ideograph is drawn.
bool is_variation_selector(char32_t code) {
  return (code >= 0xFE00 && code <= 0xFE0F) || (code >= 0xE0100 && code <= 0xE01EF);
}

}  // namespace

bool is_part_of_word(char32_t code) {
  if (is_alphanumeric(code)) return true;
  if (code < 0x80 || code == Character::kInvalid || is_variation_selector(code)) return false;
  const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(code));
  return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_MC;
}

}  // namespace dmgrep
