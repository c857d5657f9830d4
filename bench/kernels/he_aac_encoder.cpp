#include <memory>
#include <vector>

#include "bench/kernels/targets.h"
#include "encoder/ps/downmix.h"
#include "encoder/ps/image.h"
#include "encoder/sbr/kernels.h"

namespace sone::bench {
namespace {

void sbr_measure_slots(benchmark::State& state) {
  const std::vector<dsp::QmfSlot> slots(sbr::kSlotsPerTimeSlot * sbr::kHorizon);
  sbr::SlotEnergies energies{};
  for (auto _ : state) sbr::measure_slots(slots.data(), energies);
}
SONE_KERNEL_BENCHMARK(sbr_measure_slots);

void sbr_measure_spans(benchmark::State& state) {
  sbr::Courses courses = {.bands = 8};
  for (sbr::BandFloats& row : courses.original) row.fill(1);
  courses.patch = courses.original;
  sbr::SpanCosts costs;
  for (auto _ : state) sbr::measure_spans(courses, costs);
}
SONE_KERNEL_BENCHMARK(sbr_measure_spans);

void ps_downmix(benchmark::State& state) {
  const std::vector<dsp::QmfSlot> slots(ps::kMaxSlots + ps::kHybridReach);
  std::vector<ps::HybridSlot> mono(ps::kMaxSlots);
  const auto downmixer = std::make_unique<ps::Downmixer>();
  const ps::Tuning tuning;
  for (auto _ : state) downmixer->mix(slots.data(), slots.data(), tuning, mono.data());
}
SONE_KERNEL_BENCHMARK(ps_downmix);

void ps_fit_cues(benchmark::State& state) {
  ps::Image image;
  for (ps::StereoRow& row : image) row.fill(1);
  const ps::Tuning tuning;
  for (auto _ : state) benchmark::DoNotOptimize(ps::fit_cues(image, image[0], nullptr, ps::IidGrid::coarse, tuning));
}
SONE_KERNEL_BENCHMARK(ps_fit_cues);

}  // namespace
}  // namespace sone::bench
