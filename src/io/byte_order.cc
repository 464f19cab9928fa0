#include "io/byte_order.h"

#include <cstdint>

namespace dmgrep {
namespace {

// Latin, Greek, Cyrillic, Hebrew and Arabic all lie below this, which two bytes of 8-bit text never do.
constexpr uint32_t kEndOfAlphabets = 0x700;

uint32_t unit_at(std::string_view text, size_t index, size_t unit_size, bool little_endian) {
  uint32_t unit = 0;
  for (size_t byte = 0; byte < unit_size; ++byte) {
    unit = unit << 8 |
           static_cast<uint8_t>(text[index * unit_size + (little_endian ? unit_size - 1 - byte : byte)]);
  }
  return unit;
}

bool is_odd_control(uint32_t unit) { return unit < ' ' && unit != '\t' && unit != '\n' && unit != '\r'; }

bool reads_as_utf16(std::string_view start, bool little_endian) {
  size_t plausible = 0;
  size_t ascii = 0;
  const size_t units = start.size() / 2;
  for (size_t index = 0; index < units; ++index) {
    const uint32_t unit = unit_at(start, index, 2, little_endian);
    if (is_odd_control(unit)) return false;
    plausible += unit < kEndOfAlphabets;
    ascii += unit < 0x80;
  }
  return units >= 2 && ascii != 0 && 4 * plausible >= 3 * units;
}

// Only the ranking of these weights matters. Swapping a unit's bytes scatters it over all of Unicode, while
// text is ASCII, or stays within one row of 256 characters, or within the large scripts of East Asia.
// A run counts once, as a rule of U+2500 is a run of % in the other order.
int likelihood_as_text(std::string_view start, size_t unit_size, bool little_endian) {
  const auto within = [](uint32_t unit, uint32_t first, uint32_t last) {
    return unit >= first && unit <= last;
  };
  int total = 0;
  uint32_t previous = UINT32_MAX;
  for (size_t index = 0; index < start.size() / unit_size; ++index) {
    const uint32_t unit = unit_at(start, index, unit_size, little_endian);
    if (unit == previous) continue;
    if (within(unit, 0xDC00, 0xDFFF) != within(previous, 0xD800, 0xDBFF) || unit > 0x10FFFF) {
      total -= 8;  // half of a surrogate pair, or no character at all
    } else if (is_odd_control(unit) || within(unit, 0xE000, 0xF8FF)) {
      total -= 2;  // the range is for private use
    } else if (unit <= ' ') {
      total += 16;  // swapped, white space is next to no character that is in use
    } else if (unit < 0x80 || within(unit, 0xDC00, 0xDFFF)) {
      total += 4;
    } else if (unit == 0x2500 || unit == 0x3000 || unit == 0x4E00) {
      total += 3;  // common, and ASCII when swapped: a rule, the ideographic space and the Han for "one"
    } else if (unit < kEndOfAlphabets || unit >> 8 == previous >> 8 || within(unit, 0x3000, 0x30FF)) {
      total += 2;  // the range is kana and Chinese punctuation
    } else if (within(unit, 0x4E00, 0x9FFF) || within(unit, 0xAC00, 0xD7A3)) {
      total += 1;  // Han and Hangul
    }
    previous = unit;
  }
  return total;
}

}  // namespace

std::string_view guess_utf16(std::string_view start) {
  constexpr size_t kSampleSize = 256;
  start = start.substr(0, kSampleSize);
  if (start.find('\0') == std::string_view::npos) return {};
  if (reads_as_utf16(start, true)) return "UTF-16LE";
  return reads_as_utf16(start, false) ? "UTF-16BE" : "";
}

bool is_little_endian(std::string_view start, size_t unit_size) {
  return likelihood_as_text(start, unit_size, true) > likelihood_as_text(start, unit_size, false);
}

}  // namespace dmgrep
