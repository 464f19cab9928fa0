#include "cli/option_values.h"

#include <strings.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>

#include "base/budget.h"

namespace dmgrep {
namespace {

bool starts_with_ignoring_case(std::string_view text, std::string_view start) {
  return start.size() <= text.size() && strncasecmp(text.data(), start.data(), start.size()) == 0;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return a.size() == b.size() && starts_with_ignoring_case(a, b);
}

int64_t parse_saturating(const std::string& text) {
  char* end = nullptr;
  const int64_t number = std::strtoll(text.c_str(), &end, 10);
  if (end == text.c_str() || *end != '\0') throw BadValue("a whole number");
  return number;
}

}  // namespace

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find(separator, start), text.size());
    parts.push_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

std::string list_alternatives(const std::vector<std::string_view>& words) {
  std::string list;
  for (size_t i = 0; i < words.size(); ++i) {
    if (i > 0) list += i + 1 == words.size() ? " or " : ", ";
    list += words[i];
  }
  return list;
}

uint64_t parse_number(std::string_view text, uint64_t least, uint64_t most) {
  uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || number < least || number > most) {
    throw BadValue("a whole number from " + std::to_string(least) + " to " + std::to_string(most));
  }
  return number;
}

uint64_t parse_context_length(const std::string& text) {
  const int64_t lines = parse_saturating(text);
  if (lines < 0) throw BadValue("a number of lines, 0 or more");
  return lines;
}

std::optional<uint64_t> parse_max_count(const std::string& text) {
  const int64_t count = parse_saturating(text);
  return count < 0 ? std::nullopt : std::optional<uint64_t>(count);
}

uint64_t parse_size(std::string_view text) {
  constexpr std::array<std::string_view, 5> kUnits = {"", "K", "M", "G", "T"};
  double number = 0;
  const char* end =
      std::from_chars(text.data(), text.data() + text.size(), number, std::chars_format::fixed).ptr;
  const std::string_view suffix = text.substr(end - text.data());
  for (const std::string_view unit : kUnits) {
    const std::string_view rest = suffix.substr(std::min(unit.size(), suffix.size()));
    const bool is_unit =
        starts_with_ignoring_case(suffix, unit) && (rest.empty() || equal_ignoring_case(rest, "B") ||
                                                    (!unit.empty() && equal_ignoring_case(rest, "iB")));
    if (is_unit && number >= 1 && number < static_cast<double>(Budget::kUnlimited)) {
      return static_cast<uint64_t>(number);
    }
    number *= kKiB;
  }
  throw BadValue("a size such as 512K, 64M or 2G");
}

double parse_percentage(std::string_view text) {
  if (text.ends_with('%')) text.remove_suffix(1);
  double share = -1;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), share).ptr;
  if (end == text.data() + text.size() && share >= 0 && share <= 100) return share;
  throw BadValue("a percentage from 0 to 100");
}

char parse_delimiter(std::string_view text) {
  if (text == "\\t") return '\t';
  if (text.size() != 1) throw BadValue("a single byte, or \\t for a tab");
  return text.front();
}

const std::string& parse_name(const std::string& text) {
  if (text.empty()) throw BadValue("a name");
  return text;
}

Options::Shard parse_shard(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, '/');
  try {
    const uint64_t count = parse_number(parts.size() == 2 ? parts[1] : "", 1, kMaxShards);
    return {static_cast<uint32_t>(parse_number(parts[0], 1, count) - 1), static_cast<uint32_t>(count)};
  } catch (const BadValue&) {
    throw BadValue("auto, or I/N with 1 <= I <= N <= " + std::to_string(kMaxShards));
  }
}

size_t find_choice(std::string_view text, const std::vector<std::string_view>& names) {
  std::vector<size_t> abbreviated;
  for (size_t i = 0; i < names.size(); ++i) {
    if (equal_ignoring_case(names[i], text)) return i;
    if (!text.empty() && starts_with_ignoring_case(names[i], text)) abbreviated.push_back(i);
  }
  if (abbreviated.size() != 1) throw BadValue(list_alternatives(names));
  return abbreviated.front();
}

}  // namespace dmgrep
