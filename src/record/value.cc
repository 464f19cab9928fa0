#include "record/value.h"

#include <algorithm>
#include <charconv>

#include "base/bytes.h"

namespace dmgrep {
namespace {

constexpr size_t kUnitEscapeBytes = sizeof "\\u0000" - 1;

char32_t escaped_unit(std::string_view escape) {
  uint32_t unit = 0;
  std::from_chars(escape.data() + 2, escape.data() + kUnitEscapeBytes, unit, 16);
  return unit;
}

// The parser has checked the escape. Half a surrogate pair, as a cut text often has, becomes U+FFFD.
Character json_escape(std::string_view text) {
  if (text[1] != 'u') return {static_cast<char32_t>(json_short_escape(text[1])), 2};
  const char32_t high = escaped_unit(text);
  if (high < 0xD800 || high > 0xDFFF) return {high, kUnitEscapeBytes};
  text.remove_prefix(kUnitEscapeBytes);
  const char32_t low = high < 0xDC00 && text.starts_with("\\u") ? escaped_unit(text) : 0;
  if (low < 0xDC00 || low > 0xDFFF) return {0xFFFD, kUnitEscapeBytes};
  return {0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00), 2 * kUnitEscapeBytes};
}

}  // namespace

// Returns the escape's raw size.
size_t ValueCursor::decode_escape() {
  escape_taken_ = 0;
  if (quoting_ == Quoting::kJsonEscapes) {
    const Character escape = json_escape(rest_);
    escape_size_ = encode_utf8(escape.code, escape_.data());
    return escape.length;
  }
  escape_[0] = '"';
  escape_size_ = rest_.starts_with("\"\"") ? 1 : 0;
  if (escape_size_ == 0) quoting_ = Quoting::kNone;  // after the closing quote, all is text
  return escape_size_ + 1;
}

void ValueCursor::take(size_t count, Visitor visit) {
  while (count != 0 && (!rest_.empty() || escape_taken_ != escape_size_)) {
    std::string_view raw = rest_.substr(0, escape_taken_ == escape_size_ ? count : 0);
    if (quoting_ > Quoting::kPlain)
      raw = raw.substr(0, raw.find(quoting_ == Quoting::kCsvEscapes ? '"' : '\\'));
    std::string_view decoded = raw;
    if (raw.empty()) {
      if (escape_taken_ == escape_size_) raw = rest_.substr(0, decode_escape());
      decoded = std::string_view(escape_.data(), escape_size_).substr(escape_taken_, count);
      escape_taken_ += decoded.size();
    }
    rest_.remove_prefix(raw.size());
    count -= decoded.size();
    visit(raw, decoded);
  }
}

// The same as a cursor gives, a word at a time.
size_t decode_value(const Value& value, char* out) {
  const char mark = value.quoting == Quoting::kCsvEscapes ? '"' : '\\';
  std::string_view rest = value.raw();
  size_t size = 0;
  while (value.has_escapes() && !rest.empty()) {
    std::memcpy(out + size, rest.data(), sizeof(uint64_t));
    const size_t plain = std::min(find_in_word(rest.data(), mark), rest.size());
    size += plain;
    rest.remove_prefix(plain);
    if (plain == sizeof(uint64_t) || rest.empty()) continue;
    if (mark == '\\') {
      const Character escape = json_escape(rest);
      out[size] = static_cast<char>(escape.code);
      size += escape.code < 0x80 ? 1 : encode_utf8(escape.code, out + size);
      rest.remove_prefix(escape.length);
      continue;
    }
    rest.remove_prefix(1);
    if (!rest.starts_with('"')) break;
    out[size++] = '"';
    rest.remove_prefix(1);
  }
  return size + rest.copy(out + size, rest.size());
}

}  // namespace dmgrep
