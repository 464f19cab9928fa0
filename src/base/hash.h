#pragma once

#include <cstdint>
#include <string_view>

namespace dmgrep {

// XXH3, 64 bits. Saved dictionaries depend on it staying so.
uint64_t hash_bytes(std::string_view bytes, uint64_t seed);

}  // namespace dmgrep
