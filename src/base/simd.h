#pragma once

#include <string_view>
#include <vector>

namespace dmgrep {

// The sets of vector instructions that kernels are compiled for; on one processor, later is wider.
enum class SimdLevel { kScalar, kNeon, kSse4, kAvx2, kAvx512 };

// The widest level that the processor has and $DMGREP_SIMD allows. Throws Error on an unknown name.
SimdLevel simd_level();
std::string_view simd_name(SimdLevel level);

std::vector<SimdLevel> supported_simd_levels();
// For tests, while no other thread runs.
void set_simd_level(SimdLevel level);

}  // namespace dmgrep
