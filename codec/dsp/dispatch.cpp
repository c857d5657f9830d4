// Stands in for libhwy where only Highway's headers are at hand, and for libhwy 1.0.3, which calibrates a timer for 5
// ms whenever it is loaded. The headers need only these few functions of it. cmake/highway.cmake makes the choice.
#include "build_config.h"

#if !SONE_LINKS_HIGHWAY

#include <hwy/targets.h>

#include <atomic>
#include <cstdlib>

namespace hwy {
namespace {

std::atomic<int64_t> targets_for_test = 0;

}  // namespace

int64_t SupportedTargets() {
  if (const int64_t targets = targets_for_test) return targets;
#if HWY_ARCH_X86
  __builtin_cpu_init();
  const bool sse4 =
      __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") && __builtin_cpu_supports("aes");
  const bool avx2 =
      sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
  return HWY_STATIC_TARGET | (sse4 ? HWY_SSE4 : 0) | (avx2 ? HWY_AVX2 : 0);
#else
  return HWY_STATIC_TARGET;
#endif
}

ChosenTarget& GetChosenTarget() {
  static ChosenTarget chosen;
  return chosen;
}

void SetSupportedTargetsForTest(int64_t targets) {
  targets_for_test = targets;
  GetChosenTarget().DeInit();
}

/// Only Highway's assertions call it.
void Abort(const char* /*file*/, int /*line*/, const char* /*format*/, ...) { std::abort(); }

}  // namespace hwy

#endif
