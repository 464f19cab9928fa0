// How a text is set in lines, as far as its white space tells.
#pragma once

#include <cstddef>
#include <string_view>

namespace dmgrep {

constexpr std::string_view kWhiteSpace = " \t\n\v\f\r";

inline bool is_blank(std::string_view text) {
  return text.find_first_not_of(kWhiteSpace) == std::string_view::npos;
}
inline bool has_line_end(std::string_view text) { return text.find('\n') != std::string_view::npos; }
std::string_view without_outer_space(std::string_view text);

// Whether there is only white space between `position` and the start, or the end, of its line.
bool starts_line(std::string_view text, size_t position);
bool ends_line(std::string_view text, size_t position);

// Whether the line end at `position` seems to be there only because the line was full: a long line breaks
// between two words.
bool is_wrap(std::string_view text, size_t position);

}  // namespace dmgrep
