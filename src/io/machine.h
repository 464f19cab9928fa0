#pragma once

#include <cstdint>
#include <string>

namespace dmgrep {

// Both read /proc and /sys under `root`, which only tests set.

// The budget when --memory is not given: most of what the machine, the container and ulimit allow.
uint64_t default_memory_budget(const std::string& root = "");

// The cores that this process may use, by its affinity and its container's quota; at least 1.
unsigned available_cores(const std::string& root = "");

}  // namespace dmgrep
