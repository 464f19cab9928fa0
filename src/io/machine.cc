#include "io/machine.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "base/budget.h"
#include "base/function_ref.h"
#include "io/file.h"

namespace dmgrep {
namespace {

constexpr uint64_t kNoLimit = Budget::kUnlimited;
// The program and its I/O buffers, which no budget covers.
constexpr uint64_t kProgramBytes = 16 * kMiB;
constexpr uint64_t kSmallestBudget = kMiB;

// Empty if the file cannot be read.
std::string read_small_file(const std::string& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.is_open()) return {};
  std::array<char, 4096> bytes{};
  return {bytes.data(), static_cast<size_t>(std::max<int64_t>(read_some(file.get(), bytes), 0))};
}

// The number that follows `label`. Anything else, such as "max" or "-1", means no limit.
uint64_t number_after(std::string_view text, std::string_view label = "") {
  const size_t found = text.find(label);
  if (found == std::string_view::npos) return kNoLimit;
  const size_t start = std::min(text.find_first_not_of(' ', found + label.size()), text.size());
  uint64_t number = kNoLimit;
  std::from_chars(text.data() + start, text.data() + text.size(), number);
  return std::min(number, kNoLimit);
}

struct ControlGroup {
  std::string mount;
  std::string path;
  bool version1 = false;
};

// Each line of /proc/self/cgroup is ID:CONTROLLERS:PATH; version 2 has one line, with no controllers.
ControlGroup find_control_group(const std::string& root, const std::string& controller) {
  const std::string lines = read_small_file(root + "/proc/self/cgroup");
  ControlGroup group{root + "/sys/fs/cgroup", ""};
  for (size_t begin = 0, end = 0; begin < lines.size(); begin = end + 1) {
    end = std::min(lines.find('\n', begin), lines.size());
    const size_t first = lines.find(':', begin);
    const size_t second = lines.find(':', first + 1);
    if (second >= end) continue;
    const std::string controllers = ',' + lines.substr(first + 1, second - first - 1) + ',';
    const std::string path = lines.substr(second + 1, end - second - 1);
    if (controllers.find(',' + controller + ',') != std::string::npos) {
      return {group.mount + '/' + controller, path, true};
    }
    if (second == first + 1) group.path = path;
  }
  return group;
}

// A limit holds for all the groups below it, and a container may see its own group as the root.
uint64_t tightest_limit(const ControlGroup& group, FunctionRef<uint64_t(const std::string&)> limit_in) {
  uint64_t limit = limit_in(group.mount);
  for (std::string path = group.path; path.size() > 1 && path[0] == '/'; path.erase(path.rfind('/'))) {
    limit = std::min(limit, limit_in(group.mount + path));
  }
  return limit;
}

uint64_t container_memory(const std::string& root) {
  const ControlGroup group = find_control_group(root, "memory");
  return tightest_limit(group, [&](const std::string& folder) {
    return number_after(
        read_small_file(folder + (group.version1 ? "/memory.limit_in_bytes" : "/memory.max")));
  });
}

uint64_t container_cores(const std::string& root) {
  const ControlGroup group = find_control_group(root, "cpu");
  return tightest_limit(group, [&](const std::string& folder) {
    const std::string text = read_small_file(folder + (group.version1 ? "/cpu.cfs_quota_us" : "/cpu.max"));
    const uint64_t quota = number_after(text);
    if (quota == kNoLimit) return kNoLimit;
    const uint64_t period = group.version1 ? number_after(read_small_file(folder + "/cpu.cfs_period_us"))
                                           : number_after(text, " ");
    return period == 0 || period == kNoLimit ? kNoLimit : (quota + period - 1) / period;
  });
}

uint64_t machine_memory(const std::string& root) {
  const uint64_t available = number_after(read_small_file(root + "/proc/meminfo"), "MemAvailable:");
  if (available != kNoLimit) return available * kKiB;
  return static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
}

uint64_t address_space() {
  uint64_t bytes = kNoLimit;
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
  const uint64_t resident = beyond_program(std::min(machine_memory(root), container_memory(root))) / 4 * 3;
  return std::max(std::min(resident, beyond_program(address_space()) / 2), kSmallestBudget);
}

unsigned available_cores(const std::string& root) {
  cpu_set_t allowed;
  const long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed)
                                                                         : sysconf(_SC_NPROCESSORS_ONLN);
  if (cores <= 1) return 1;
  return static_cast<unsigned>(std::clamp<uint64_t>(container_cores(root), 1, cores));
}

}  // namespace dmgrep
