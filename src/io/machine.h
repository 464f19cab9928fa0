#pragma once

#include <cstdint>
#include <string>

namespace dmgrep {

// The budget when --memory is not given: most of what the machine, the container and ulimit allow.
// `root` is for platform::available_memory().
uint64_t default_memory_budget(const std::string& root = "");

}  // namespace dmgrep
