// Times a kernel on each Highway target. The portable one, EMU128, is plain C++ and serves as the reference.
#pragma once

#include <benchmark/benchmark.h>
#include <hwy/targets.h>

#include <string>

namespace sone::bench {

inline bool register_on_each_target(const std::string& name, void (*body)(benchmark::State&)) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    benchmark::RegisterBenchmark((name + "/" + hwy::TargetName(target)).c_str(), [=](benchmark::State& state) {
      hwy::SetSupportedTargetsForTest(target);
      body(state);
      hwy::SetSupportedTargetsForTest(0);
    });
  }
  return true;
}

}  // namespace sone::bench

#define SONE_KERNEL_BENCHMARK(function) \
  const bool function##_registered = sone::bench::register_on_each_target(#function, function)
