#include <doctest/doctest.h>

#include <filesystem>
#include <fstream>
#include <string>

#include "base/budget.h"
#include "io/machine.h"
#include "platform/platform.h"

namespace dmgrep {
namespace {

class FakeRoot {
 public:
  FakeRoot() {
    REQUIRE(mkdtemp(path.data()) != nullptr);
    write("/proc/meminfo", "MemTotal: 99999999 kB\nMemAvailable:    4210688 kB\n");
  }
  ~FakeRoot() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  void write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories(std::filesystem::path(path + name).parent_path());
    std::ofstream(path + name) << text;
  }

  std::string path = std::filesystem::temp_directory_path() / "dmgrep.XXXXXX";
};

TEST_CASE("the default budget and threads follow the tightest control group") {
  const FakeRoot root;
  CHECK(default_memory_budget(root.path) == 3 * kGiB);

  SUBCASE("version 2") {
    root.write("/proc/self/cgroup", "0::/job/step\n");
    root.write("/sys/fs/cgroup/job/step/memory.max", "max\n");
    root.write("/sys/fs/cgroup/job/memory.max", std::to_string(144 * kMiB) + "\n");
    root.write("/sys/fs/cgroup/job/cpu.max", "50000 100000\n");
  }
  SUBCASE("version 1, where a container sees its own group as the root") {
    root.write("/proc/self/cgroup", "5:cpuset:/\n4:memory:/docker/1\n3:cpu,cpuacct:/docker/1\n0::/\n");
    root.write("/sys/fs/cgroup/memory/memory.limit_in_bytes", std::to_string(144 * kMiB) + "\n");
    root.write("/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "100000\n");
    root.write("/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  }
  CHECK(default_memory_budget(root.path) == 96 * kMiB);
  CHECK(platform::available_cores(root.path) == 1);
}

TEST_CASE("the default budget is what a control group has left, its caches aside") {
  const FakeRoot root;
  const auto mebibytes = [](uint64_t count) { return std::to_string(count * kMiB) + "\n"; };
  root.write("/proc/self/cgroup", "0::/job/step\n");

  SUBCASE("memory.high is below memory.max") {
    root.write("/sys/fs/cgroup/job/step/memory.max", mebibytes(1000));
    root.write("/sys/fs/cgroup/job/step/memory.high", mebibytes(144));
  }
  SUBCASE("other steps have used up most of a wider limit") {
    root.write("/sys/fs/cgroup/job/step/memory.max", mebibytes(500));
    root.write("/sys/fs/cgroup/job/memory.high", "max\n");
    root.write("/sys/fs/cgroup/job/memory.max", mebibytes(1000));
    root.write("/sys/fs/cgroup/job/memory.current", mebibytes(990));
    root.write("/sys/fs/cgroup/job/memory.stat", "file " + mebibytes(900) + "inactive_file " +
                                                     mebibytes(100) + "active_file " + mebibytes(30) +
                                                     "slab_reclaimable " + mebibytes(4));
  }
  SUBCASE("version 1") {
    root.write("/proc/self/cgroup", "4:memory:/job\n");
    root.write("/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    root.write("/sys/fs/cgroup/memory/job/memory.limit_in_bytes", mebibytes(1000));
    root.write("/sys/fs/cgroup/memory/job/memory.usage_in_bytes", mebibytes(990));
    root.write(
        "/sys/fs/cgroup/memory/job/memory.stat",
        "inactive_file 0\ntotal_inactive_file " + mebibytes(104) + "total_active_file " + mebibytes(30));
  }
  CHECK(default_memory_budget(root.path) == 96 * kMiB);
}

}  // namespace
}  // namespace dmgrep
