#include "base/simd.h"

#include <array>
#include <cstdlib>
#include <string>

#include "base/error.h"

namespace dmgrep {
namespace {

constexpr std::array<std::string_view, 5> kNames = {"scalar", "neon", "sse4", "avx2", "avx512"};

SimdLevel allowed_level() {
  const char* name = std::getenv("DMGREP_SIMD");
  if (name == nullptr || *name == '\0') return SimdLevel::kAvx512;
  for (size_t level = 0; level < kNames.size(); ++level) {
    if (kNames[level] == name) return static_cast<SimdLevel>(level);
  }
  throw Error("DMGREP_SIMD", "'" + std::string(name) + "' is not one of scalar, neon, sse4, avx2 and avx512");
}

SimdLevel& current_level() {
  static SimdLevel level = [] {
    const SimdLevel allowed = allowed_level();
    SimdLevel widest = SimdLevel::kScalar;
    for (const SimdLevel supported : supported_simd_levels()) {
      if (supported <= allowed) widest = supported;
    }
    return widest;
  }();
  return level;
}

}  // namespace

// Each level asks for every feature that Highway's target of that name is compiled with.
std::vector<SimdLevel> supported_simd_levels() {
  std::vector<SimdLevel> levels = {SimdLevel::kScalar};
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("pclmul") ||
      !__builtin_cpu_supports("aes") || !__builtin_cpu_supports("popcnt")) {
    return levels;
  }
  levels.push_back(SimdLevel::kSse4);
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("fma")) {
    return levels;
  }
  levels.push_back(SimdLevel::kAvx2);
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl")) {
    levels.push_back(SimdLevel::kAvx512);
  }
#elif defined(__aarch64__)
  levels.push_back(SimdLevel::kNeon);
#endif
  return levels;
}

SimdLevel simd_level() { return current_level(); }
std::string_view simd_name(SimdLevel level) { return kNames[static_cast<size_t>(level)]; }
void set_simd_level(SimdLevel level) { current_level() = level; }

}  // namespace dmgrep
