#pragma once

// Included by a kernel's source file before hwy/foreach_target.h. Only Highway's headers are used:
// its library costs milliseconds at every start, so DMGREP_SIMD_DISPATCH does the choosing.

#include "base/simd.h"

#define HWY_IS_DEBUG_BUILD 0  // its assertions call into the library
#if defined(__x86_64__)
#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_SSE4 | HWY_EMU128 | HWY_SCALAR))
#define DMGREP_SIMD_DISPATCH(kernel, scalar_twin)                           \
  (::dmgrep::simd_level() == ::dmgrep::SimdLevel::kAvx512 ? &N_AVX3::kernel \
   : ::dmgrep::simd_level() == ::dmgrep::SimdLevel::kAvx2 ? &N_AVX2::kernel \
   : ::dmgrep::simd_level() == ::dmgrep::SimdLevel::kSse4 ? &N_SSE4::kernel \
                                                          : &(scalar_twin))
#elif defined(__aarch64__)
// Every arm64 processor has NEON, so the compiler's baseline serves. Highway's name for it varies with the
// version and with -march. The kernels keep vectors in arrays, which SVE's cannot be.
#define HWY_COMPILE_ONLY_STATIC
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#define DMGREP_SIMD_DISPATCH(kernel, scalar_twin) \
  (::dmgrep::simd_level() == ::dmgrep::SimdLevel::kNeon ? &HWY_STATIC_DISPATCH(kernel) : &(scalar_twin))
#else
#define HWY_DISABLED_TARGETS (~(HWY_EMU128 | HWY_SCALAR))
#define DMGREP_SIMD_DISPATCH(kernel, scalar_twin) (&(scalar_twin))
#endif

// Guards a kernel, which needs real vectors; the targets that emulate them use the scalar twin.
#define DMGREP_VECTOR_TARGET (HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128)
