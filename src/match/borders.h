#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace dmgrep {

// One step of Knuth-Morris-Pratt: how much of `key` is matched after `byte`, if `matched` bytes were before
// it.
inline size_t extend_match(const char* key, const uint32_t* borders, size_t matched, char byte) {
  while (matched != 0 && key[matched] != byte) matched = borders[matched - 1];
  return matched + (key[matched] == byte ? 1 : 0);
}

// The prefix function: borders[i] is the longest proper prefix of `key` that also ends at i.
inline void find_borders(std::string_view key, uint32_t* borders) {
  borders[0] = 0;
  for (size_t at = 1; at < key.size(); ++at) {
    borders[at] = static_cast<uint32_t>(extend_match(key.data(), borders, borders[at - 1], key[at]));
  }
}

}  // namespace dmgrep
