#pragma once

#include <cstdint>

namespace dmgrep {

// The budget when --memory is not given: most of what the machine, the container and `ulimit -v` allow.
uint64_t default_memory_budget();

// The cores that this process may use, by its affinity and its container's quota; at least 1.
unsigned available_cores();

}  // namespace dmgrep
