#include "report/diff_layout.h"

#include <algorithm>
#include <cstdint>

namespace dmgrep {
namespace {

constexpr std::string_view kSpaceWithinLine = " \t\v\f\r";
constexpr size_t kShortestFullLine = 40;  // bytes; a round choice

bool may_touch_wrap(char byte) {
  return static_cast<uint8_t>(byte) >= 0x80 || byte == '"' || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

}  // namespace

std::string_view without_outer_space(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kWhiteSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kWhiteSpace) + 1);
}

bool starts_line(std::string_view text, size_t position) {
  const size_t last = text.substr(0, position).find_last_not_of(kSpaceWithinLine);
  return last == std::string_view::npos || text[last] == '\n';
}

bool ends_line(std::string_view text, size_t position) {
  const size_t next = text.find_first_not_of(kSpaceWithinLine, position);
  return next == std::string_view::npos || text[next] == '\n';
}

bool is_wrap(std::string_view text, size_t position) {
  const std::string_view before = text.substr(0, position);
  const std::string_view line = without_outer_space(before.substr(before.rfind('\n') + 1));
  const size_t next = text.find_first_not_of(kSpaceWithinLine, position + 1);
  return line.size() >= kShortestFullLine && (may_touch_wrap(line.back()) || line.back() == ',') &&
         next != std::string_view::npos && may_touch_wrap(text[next]);
}

}  // namespace dmgrep
