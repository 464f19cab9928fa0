#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace dmgrep {

inline constexpr size_t kNewlineStride = 64;

// Looks at `text` from `at` on, a stride at a time, and lists the places of its newlines until `size` is
// reached or `places` has no room for another stride's. Advances `at` and returns how many it found.
// The text must be followed by a stride of bytes that are not newlines.
size_t find_newlines(const char* text, size_t size, size_t& at, std::span<uint32_t> places);

}  // namespace dmgrep
