// What /proc and the control groups say of processors and memory. The files are described in the kernel's
// Documentation/admin-guide, in cgroup-v2.rst and cgroup-v1/memory.rst.

#include <fcntl.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <string_view>

#include "platform/platform.h"

namespace dmgrep::platform {
namespace {

// Version 1 writes "no limit" as a number just below 2^63.
constexpr uint64_t kNoLimit = uint64_t{1} << 62;
constexpr uint64_t kProcUnit = 1024;

// Empty if the file cannot be read.
std::string read_small_file(const std::string& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return {};
  std::array<char, 8192> bytes;
  const ssize_t size = read(file, bytes.data(), bytes.size());
  close(file);
  return {bytes.data(), static_cast<size_t>(std::max<ssize_t>(size, 0))};
}

// The number that follows `label`. Anything else, such as "max" or "-1", gives `otherwise`.
uint64_t number_after(std::string_view text, std::string_view label = "", uint64_t otherwise = kNoLimit) {
  const size_t found = text.find(label);
  if (found == std::string_view::npos) return otherwise;
  const size_t start = std::min(text.find_first_not_of(" \t", found + label.size()), text.size());
  uint64_t number = otherwise;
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
uint64_t tightest_limit(const ControlGroup& group, uint64_t (*limit_in)(const std::string&, bool version1)) {
  uint64_t limit = limit_in(group.mount, group.version1);
  for (std::string path = group.path; path.size() > 1 && path[0] == '/'; path.erase(path.rfind('/'))) {
    limit = std::min(limit, limit_in(group.mount + path, group.version1));
  }
  return limit;
}

// A group is throttled past memory.high, and killed past memory.max. Its usage includes caches, which the
// kernel drops to make room.
uint64_t memory_left_in(const std::string& folder, bool version1) {
  const auto number_in = [&folder](const char* file, uint64_t otherwise) {
    return number_after(read_small_file(folder + file), "", otherwise);
  };
  const uint64_t limit =
      version1 ? number_in("/memory.limit_in_bytes", kNoLimit)
               : std::min(number_in("/memory.max", kNoLimit), number_in("/memory.high", kNoLimit));
  if (limit == kNoLimit) return kNoLimit;
  uint64_t used = number_in(version1 ? "/memory.usage_in_bytes" : "/memory.current", 0);
  const std::string details = '\n' + read_small_file(folder + "/memory.stat");
  for (const char* cache : {"inactive_file ", "active_file ", "slab_reclaimable "}) {
    used -= std::min(used, number_after(details, std::string(version1 ? "\ntotal_" : "\n") + cache, 0));
  }
  return limit - std::min(limit, used);
}

uint64_t cores_in(const std::string& folder, bool version1) {
  const std::string text = read_small_file(folder + (version1 ? "/cpu.cfs_quota_us" : "/cpu.max"));
  const uint64_t quota = number_after(text);
  if (quota == kNoLimit) return kNoLimit;
  const uint64_t period =
      version1 ? number_after(read_small_file(folder + "/cpu.cfs_period_us")) : number_after(text, " ");
  return period == 0 || period == kNoLimit ? kNoLimit : (quota + period - 1) / period;
}

uint64_t machine_memory(const std::string& root) {
  const uint64_t available = number_after(read_small_file(root + "/proc/meminfo"), "MemAvailable:");
  if (available != kNoLimit) return available * kProcUnit;
  return static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
}

}  // namespace

unsigned available_cores(const std::string& root) {
  cpu_set_t allowed;
  const long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed)
                                                                         : sysconf(_SC_NPROCESSORS_ONLN);
  if (cores <= 1) return 1;
  const uint64_t quota = tightest_limit(find_control_group(root, "cpu"), cores_in);
  return static_cast<unsigned>(std::clamp<uint64_t>(quota, 1, cores));
}

uint64_t available_memory(const std::string& root) {
  return std::min(machine_memory(root), tightest_limit(find_control_group(root, "memory"), memory_left_in));
}

// getrusage() is only the fallback, as its figure starts from the size of the process that started this one.
uint64_t peak_resident_bytes() {
  uint64_t peak = number_after(read_small_file("/proc/self/status"), "VmHWM:", 0);
  rusage usage{};
  if (peak == 0 && getrusage(RUSAGE_SELF, &usage) == 0) peak = usage.ru_maxrss;
  return peak * kProcUnit;
}

}  // namespace dmgrep::platform
