#pragma once

#include <cstddef>
#include <string_view>

namespace dmgrep {

// How many bytes at the start of `text` are whole characters of valid UTF-8.
size_t valid_utf8_length(std::string_view text);

}  // namespace dmgrep
