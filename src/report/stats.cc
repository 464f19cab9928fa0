#include "report/stats.h"

#include <sys/resource.h>

#include <cstdio>

#include "base/budget.h"
#include "base/simd.h"

namespace dmgrep {
namespace {

// getrusage() is only the fallback, as its figure starts from the size of the process that started this one.
uint64_t peak_resident_bytes() {
  unsigned long long kibibytes = 0;
  if (std::FILE* status = std::fopen("/proc/self/status", "re")) {
    char line[256];
    while (kibibytes == 0 && std::fgets(line, sizeof line, status) != nullptr) {
      std::sscanf(line, "VmHWM: %llu", &kibibytes);
    }
    std::fclose(status);
  }
  rusage usage{};
  if (kibibytes == 0 && getrusage(RUSAGE_SELF, &usage) == 0) kibibytes = usage.ru_maxrss;
  return kibibytes * kKiB;
}

}  // namespace

void Stats::add(std::string_view key, std::string_view value) {
  lines_.append(key).append(": ").append(value).append("\n");
}

void Stats::add(std::string_view key, uint64_t value) { add(key, std::to_string(value)); }

void Stats::add_seconds(std::string_view key, double seconds) {
  char text[32];
  std::snprintf(text, sizeof text, "%.6f", seconds);
  add(key, text);
}

void Stats::print() {
  add("simd", simd_name(simd_level()));
  add("peak-rss-bytes", peak_resident_bytes());
  std::fputs(lines_.c_str(), stderr);
}

}  // namespace dmgrep
