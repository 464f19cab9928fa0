#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace dmgrep {

// These read and write up to this many elements past the end.
inline constexpr size_t kTableKernelOverrun = 64;

// Writes the table's entry for each byte. Returns whether the text may have a byte that is not ASCII.
bool look_up_bytes(std::string_view text, const std::array<uint8_t, 256>& table, uint8_t* out);

// Sets a bit for each odd value, and clears the others.
void mark_odd(const uint16_t* values, size_t count, uint64_t* bitmap);

}  // namespace dmgrep
