#include "psycho/masking.h"

#include <cmath>

#include "bench/kernels/targets.h"

namespace sone::bench {
namespace {

void mask_16_frames(benchmark::State& state) {
  constexpr int kFrame = 1024;
  std::vector<psycho::Mask> masks(16);
  std::vector<float> samples((masks.size() + 5) * kFrame);
  for (size_t n = 0; n < samples.size(); ++n) samples[n] = 1000 * std::sin(static_cast<float>(n * n % 4099));
  psycho::MaskingModel model(44100, kFrame, 8, {});
  psycho::SlotMemory memory;
  for (auto _ : state) {
    for (int frame = 0; frame < std::ssize(masks); ++frame)
      model.analyse(&samples[psycho::MaskingModel::reach_back(kFrame) + frame * kFrame], frame, memory, masks[frame]);
  }
}
SONE_KERNEL_BENCHMARK(mask_16_frames);

}  // namespace
}  // namespace sone::bench
