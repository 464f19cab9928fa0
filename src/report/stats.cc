#include "report/stats.h"

#include <cstdio>

#include "base/simd.h"
#include "platform/platform.h"

namespace dmgrep {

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
  add("peak-rss-bytes", platform::peak_resident_bytes());
  std::fputs(lines_.c_str(), stderr);
}

}  // namespace dmgrep
