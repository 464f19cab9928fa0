#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "base/bytes.h"
#include "base/unicode.h"

namespace dmgrep {

// Remembers a value for each of the characters outside ASCII that were met lately. It goes by their bytes, so
// a character that it knows is not decoded.
template <class Value>
class CharacterCache {
 public:
  // `text` starts with a byte from C0 up. `work_out` takes a Character, which may be invalid.
  template <class WorkOut>
  const Value& get(std::string_view text, WorkOut work_out) {
    uint32_t bytes = 0;
    if (text.size() >= sizeof bytes) {
      bytes = load_word<uint32_t>(text.data());
    } else {
      std::memcpy(&bytes, text.data(), text.size());
    }
    // By the first byte's high half, from C to F.
    constexpr std::array<uint32_t, 4> kOwnBytes{0xFFFF, 0xFFFF, 0xFFFFFF, 0xFFFFFFFF};
    bytes &= kOwnBytes[bytes >> 4 & 3];
    Entry& entry = entries_[bytes * 0x9E3779B1 >> (32 - kIndexBits)];
    if (entry.bytes != bytes) [[unlikely]]
      entry = {bytes, work_out(first_character(text))};
    return entry.value;
  }

 private:
  static constexpr int kIndexBits = 9;

  struct Entry {
    uint32_t bytes = 0;
    Value value{};
  };

  std::array<Entry, size_t{1} << kIndexBits> entries_{};
};

}  // namespace dmgrep
