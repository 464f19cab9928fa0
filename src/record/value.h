// A value is a cell of a table, or a string or number of JSON. Patterns meet it decoded.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "base/function_ref.h"
#include "base/unicode.h"

namespace dmgrep {

enum class Quoting : uint8_t {
  kNone,
  kPlain,        // in quotes, with nothing to decode
  kJsonEscapes,  // in quotes
  kCsvEscapes,   // `raw` includes the closing quote, as text may follow that
};

struct Value {
  const char* data;  // after the opening quote
  uint32_t size;
  Quoting quoting;

  std::string_view raw() const { return {data, size}; }
  bool has_escapes() const { return quoting > Quoting::kPlain; }
  // With the quotes.
  const char* begin() const { return data - (quoting != Quoting::kNone ? 1 : 0); }
  const char* end() const {
    return data + size + (quoting == Quoting::kPlain || quoting == Quoting::kJsonEscapes ? 1 : 0);
  }
};

inline constexpr size_t kValueBatch = 256;

// Takes values in order, up to kValueBatch at a time. Returns false to stop the parsing.
using ValueSink = FunctionRef<bool(std::span<const Value>)>;

// Goes through a value, which never grows by being decoded.
class ValueCursor {
 public:
  using Visitor = FunctionRef<void(std::string_view raw, std::string_view decoded)>;

  explicit ValueCursor(const Value& value) : rest_(value.raw()), quoting_(value.quoting) {}

  // Visits the next `count` decoded bytes, or all that are left, in pieces. An escape's raw text goes with
  // its first decoded byte.
  void take(size_t count, Visitor visit);
  void skip(size_t count) {
    take(count, [](std::string_view, std::string_view) {});
  }
  const char* position() const { return rest_.data(); }

 private:
  size_t decode_escape();

  std::string_view rest_;
  Quoting quoting_;
  std::array<char, kMaxUtf8Length> escape_{};
  size_t escape_size_ = 0;
  size_t escape_taken_ = 0;
};

// What a backslash and `letter` stand for in JSON, or 0 if they are not a whole escape.
inline char json_short_escape(char letter) {
  static constexpr std::array<char, 256> kMeanings = [] {
    std::array<char, 256> table{};
    for (size_t at = 0; at < 8; ++at) table[static_cast<uint8_t>("\"\\/bfnrt"[at])] = "\"\\/\b\f\n\r\t"[at];
    return table;
  }();
  return kMeanings[static_cast<uint8_t>(letter)];
}

// Returns the decoded size. Reads a word past the value, and `out` has room for that much.
size_t decode_value(const Value& value, char* out);

}  // namespace dmgrep
