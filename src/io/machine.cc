#include "io/machine.h"

#include <sys/resource.h>

#include <algorithm>

#include "base/budget.h"
#include "platform/platform.h"

namespace dmgrep {
namespace {

// The program and its I/O buffers, which no budget covers.
constexpr uint64_t kProgramBytes = 16 * kMiB;
constexpr uint64_t kSmallestBudget = kMiB;

uint64_t address_space() {
  uint64_t bytes = Budget::kUnlimited;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) bytes = std::min<uint64_t>(bytes, limit.rlim_cur);
  }
  return bytes;
}

uint64_t beyond_program(uint64_t bytes) { return bytes - std::min(bytes, kProgramBytes); }

}  // namespace

// A quarter is left for other processes and the page cache. Of a limited address space half is left, as
// stacks and the allocator's arenas take much that they never touch.
uint64_t default_memory_budget(const std::string& root) {
  const uint64_t resident = beyond_program(platform::available_memory(root)) / 4 * 3;
  return std::max(std::min(resident, beyond_program(address_space()) / 2), kSmallestBudget);
}

}  // namespace dmgrep
