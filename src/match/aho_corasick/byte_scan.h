#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace dmgrep {

// Two to four bytes of a key, and their offsets in it.
struct ByteProbes {
  static constexpr size_t kMost = 4;

  size_t count = 2;
  std::array<size_t, kMost> offsets{};
  std::array<uint8_t, kMost> bytes{};
};

// The first place from `from` to `to` at which `text` has the probes' bytes, or `to`. Needs a block's
// padding.
size_t find_bytes(const ByteProbes& probes, const char* text, size_t from, size_t to);

}  // namespace dmgrep
