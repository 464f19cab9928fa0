#include "record/json_lines.h"

#include <bit>
#include <cstring>

#include "base/bytes.h"
#include "base/hex.h"

namespace dmgrep {
namespace {

// None of these checks for the end of the text, as each stops at a line feed.

bool is_json_digit(char byte) { return byte >= '0' && byte <= '9'; }

const char* skip_json_space(const char* at) {
  while (static_cast<uint8_t>(*at) <= ' ' && (*at == ' ' || *at == '\t' || *at == '\r')) ++at;
  return at;
}

// Those that return a place return null for what is not valid.
const char* skip_json_digits(const char* at) {
  if (!is_json_digit(*at)) return nullptr;
  while (is_json_digit(*at)) ++at;
  return at;
}

const char* skip_json_word(const char* at, std::string_view word) {
  for (const char letter : word) {
    if (*at++ != letter) return nullptr;
  }
  return at;
}

const char* skip_json_number(const char* at) {
  if (*at == '-') ++at;
  at = *at == '0' ? at + 1 : skip_json_digits(at);
  if (at != nullptr && *at == '.') at = skip_json_digits(at + 1);
  if (at != nullptr && (*at | 0x20) == 'e')
    at = skip_json_digits(at + (at[1] == '+' || at[1] == '-' ? 2 : 1));
  return at;
}

// The next quote, backslash or control character, a word at a time. Subtracting n from each byte borrows from
// the top bit of the first that is below n.
const char* next_special_byte(const char* at) {
  static_assert(std::endian::native == std::endian::little);
  constexpr uint64_t kOnes = 0x0101010101010101;
  for (;; at += sizeof(uint64_t)) {
    const auto word = load_word<uint64_t>(at);
    const uint64_t below =
        ((word ^ kOnes * '"') - kOnes) | ((word ^ kOnes * '\\') - kOnes) | (word - kOnes * ' ');
    if (const uint64_t found = below & ~word & kOnes << 7) return at + std::countr_zero(found) / 8;
  }
}

// From the opening quote.
inline const char* read_json_string(const char* at, Value& string) {
  string = {++at, 0, Quoting::kPlain};
  while (*(at = next_special_byte(at)) == '\\') {
    string.quoting = Quoting::kJsonEscapes;
    const bool is_unit = at[1] == 'u';
    if (is_unit ? !std::all_of(at + 2, at + 6, is_hex_digit) : json_short_escape(at[1]) == 0) {
      return nullptr;
    }
    at += is_unit ? 6 : 2;
  }
  string.size = static_cast<uint32_t>(at - string.data);
  return *at == '"' ? at + 1 : nullptr;
}

// A place on the path is how many of its bytes the enclosing keys have spelt. A key may spell several steps,
// as "log.level" does.
class JsonLineParser {
 public:
  explicit JsonLineParser(std::string_view path) : path_(path) {}

  // Returns the line's line feed, or null after setting `fault`.
  template <class Take>
  const char* parse(const char* at, Take take) {
    size_t depth = 0;
    for (uint32_t place = 0;;) {
      at = skip_json_space(at);
      if (*at == '{' || *at == '[') {
        if (depth == JsonLines::kMaxDepth) return fail("nested more than 1000 deep, which is the limit");
        const char closer = *at == '{' ? '}' : ']';
        at = skip_json_space(at + 1);
        if (*at != closer) {
          open_[depth++] = {place, closer};
          if (closer == '}' && (at = read_key(at, place)) == nullptr) return nullptr;
          continue;
        }
        ++at;
      } else if ((at = read_scalar(at, place == path_.size(), take)) == nullptr) {
        return nullptr;
      }

      for (at = skip_json_space(at); depth != 0 && *at == open_[depth - 1].closer; --depth)
        at = skip_json_space(at + 1);
      if (depth == 0) return *at == '\n' ? at : fail("not JSON: text follows the value");
      if (*at != ',') return fail_at(at, "not JSON: a comma or a closing bracket is missing");
      place = open_[depth - 1].place;
      at = skip_json_space(at + 1);
      if (open_[depth - 1].closer == '}' && (at = read_key(at, place)) == nullptr) return nullptr;
    }
  }

  const char* fault = nullptr;

 private:
  static constexpr uint32_t kOffPath = UINT32_MAX;
  static constexpr const char* kBadString =
      "not JSON: a string is not closed, or has a bad escape or a raw control character";

  struct Container {
    uint32_t place;
    char closer;
  };

  const char* fail(const char* cause) {
    fault = cause;
    return nullptr;
  }
  const char* fail_at(const char* at, const char* cause) {
    return fail(*at == '\n' ? "not JSON: the line ends before its value does" : cause);
  }

  template <class Take>
  const char* read_scalar(const char* at, bool is_wanted, Take take) {
    Value value{at, 0, Quoting::kNone};
    const char* end = nullptr;
    switch (*at) {
      case '"':
        end = read_json_string(at, value);
        if (end == nullptr) return fail(kBadString);
        break;
      case 't':
      case 'f':
      case 'n':
        end = skip_json_word(at, *at == 't' ? "true" : *at == 'f' ? "false" : "null");
        is_wanted = false;
        break;
      default:
        end = skip_json_number(at);
        if (end == nullptr)
          end = skip_json_word(at, *at == 'N' ? "NaN" : *at == '-' ? "-Infinity" : "Infinity");
        if (end != nullptr) value.size = static_cast<uint32_t>(end - at);
    }
    if (end == nullptr) return fail_at(at, "not JSON: a value is missing or misspelt");
    if (is_wanted) take(value);
    return end;
  }

  // With its colon.
  const char* read_key(const char* at, uint32_t& place) {
    if (*at != '"') return fail_at(at, "not JSON: a key in quotes is missing");
    Value key;
    if ((at = read_json_string(at, key)) == nullptr) return fail(kBadString);
    if (!path_.empty() && place != kOffPath) place = follow(key, place);
    at = skip_json_space(at);
    return *at == ':' ? at + 1 : fail_at(at, "not JSON: a colon is missing");
  }

  uint32_t follow(const Value& key, uint32_t place) const {
    std::string_view rest = path_.substr(place);
    if (!key.has_escapes()) {
      const bool is_next = key.size < rest.size() && rest[key.size] == '.' && rest.starts_with(key.raw());
      return is_next ? place + key.size + 1 : kOffPath;
    }
    ValueCursor(key).take(SIZE_MAX, [&](std::string_view /*raw*/, std::string_view decoded) {
      rest.remove_prefix(rest.starts_with(decoded) ? decoded.size() : rest.size());
    });
    return rest.starts_with('.') ? static_cast<uint32_t>(path_.size() - rest.size() + 1) : kOffPath;
  }

  std::string_view path_;
  std::array<Container, JsonLines::kMaxDepth> open_;
};

}  // namespace

JsonLines::JsonLines(std::string_view path) : path_(path.substr(path.starts_with('.') ? 1 : 0)) {
  if (!path_.empty()) path_ += '.';
}

// A line's values are given only once it has proved valid. If they do not fit the batch, it is parsed again.
bool JsonLines::cut_values(std::string_view lines, ValueSink sink, Rejector reject) const {
  JsonLineParser parser(path_);
  std::array<Value, kValueBatch> values;
  size_t count = 0;
  bool goes_on = true;
  const auto flush = [&] {
    goes_on = goes_on && (count == 0 || sink({values.data(), count}));
    count = 0;
  };
  for (size_t at = 0; at < lines.size() && goes_on;) {
    const char* line = lines.data() + at;
    size_t with_line = count;
    const char* end = parser.parse(line, [&](const Value& value) {
      if (with_line++ < values.size()) values[with_line - 1] = value;
    });
    if (end == nullptr) {
      const std::string_view text = lines.substr(at, std::min(lines.find('\n', at), lines.size()) + 1 - at);
      reject(text, *skip_json_space(line) == '\n' ? nullptr : parser.fault);
      at += text.size();
      continue;
    }
    at = end + 1 - lines.data();
    if (with_line <= values.size()) {
      count = with_line;
      if (count >= values.size() / 2) flush();
      continue;
    }
    parser.parse(line, [&](const Value& value) {
      if (count == values.size()) flush();
      values[count++] = value;
    });
  }
  flush();
  return goes_on;
}

bool is_json_number(std::string_view text) {
  const std::string ended(text);
  return skip_json_number(ended.c_str()) == ended.c_str() + ended.size();
}

}  // namespace dmgrep
