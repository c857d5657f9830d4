#include "encoder/sbr/channel_analyser.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sone::sbr {
namespace {

/// The square of the most that QMF bands with these energies can add up to.
float peak_energy(const dsp::QmfRow& energy) {
  float amplitude = 0;
#pragma omp simd reduction(+ : amplitude)
  for (int k = 0; k < dsp::kQmfBands; ++k) amplitude += std::sqrt(energy[k]);
  return amplitude * amplitude;
}

/// A patch or added noise keeps a tone's energy but not its steady amplitude, and so overshoots.
float find_safe_share(const SlotEnergies& energies, const dsp::QmfRow& mean, const Setup& setup) {
  const float expected_peak = std::accumulate(mean.begin() + setup.tables.kx, mean.begin() + setup.tables.k2, 0.0F) *
                              std::pow(10.0F, setup.tuning.sbr_crest_db / 10);
  // A few slots with higher peaks, such as the click at a tone's end, must not let the other slots overshoot.
  constexpr int kCoveringSlots = 4;
  std::array<float, kHorizon> peaks{};
  for (int slot = 0, covering = 0; slot < setup.horizon(); ++slot) {
    peaks[slot] = peak_energy(energies[slot]);
    if (peaks[slot] >= expected_peak && ++covering == kCoveringSlots) return 1;
  }
  std::ranges::nth_element(peaks, peaks.end() - kCoveringSlots);
  return peaks[kHorizon - kCoveringSlots] / expected_peak;
}

}  // namespace

dsp::QmfSlot* ChannelAnalyser::advance(const Setup& setup) {
  const dsp::QmfSlot* kept = &slots_[setup.time_base.qmf_slots()];
  return std::copy(kept, kept + kPredictorOrder + setup.lead_slots, slots_.data());
}

const ChannelAnalysis& ChannelAnalyser::analyse(const Setup& setup) {
  const dsp::QmfSlot* frame = &slots_[kPredictorOrder];
  measure_slots(frame, analysis_.energies, setup.horizon(), setup.time_base.slots_per_time_slot());
  const dsp::QmfRow mean = mean_energy(analysis_.energies, 0, setup.horizon());
  estimate_masking(mean, setup);
  analysis_.safe_share = find_safe_share(analysis_.energies, mean, setup);
  trace_courses(mean, setup);
  measure_spans(courses_, analysis_.span_costs);
  // A frame of low delay is too short to tell tones from noise, so the slots after it count too.
  const int fitted_slots = setup.time_base.qmf_slots() + (setup.time_base.is_low_delay ? setup.lead_slots : 0);
  fit_predictors(frame, fitted_slots, setup.tables.k2, predictors_);
  analysis_.texture = tonality_.update(predictors_, setup);
  return analysis_;
}

void ChannelAnalyser::estimate_masking(const dsp::QmfRow& mean, const Setup& setup) {
  const float level = std::accumulate(mean.begin(), mean.end(), 0.0F) / dsp::kQmfBands;
  const float masked = level * std::pow(10.0F, -setup.tuning.sbr_masked_db / 10);
  for (int k = setup.tables.kx; k < setup.tables.k2; ++k) analysis_.masked_energy[k] = setup.quiet_energy[k] + masked;
}

/// In the bands of low resolution. The decoder levels a patch's QMF bands, so each counts against its own mean.
void ChannelAnalyser::trace_courses(const dsp::QmfRow& mean, const Setup& setup) {
  const BandTable& bands = setup.tables.low;
  const float blur = setup.tuning.sbr_patch_blur;
  courses_.bands = bands.count;
  courses_.time_slots = setup.horizon();
  courses_.weight = {};
  for (int band = 0; band < bands.count; ++band) {
    const float masked = band_sum(analysis_.masked_energy, bands, band);
    const float audible_share = 1 - masked / (masked + band_sum(mean, bands, band));
    const float followed_share = (1 - blur) * audible_share;
    courses_.weight[band] = setup.tuning.sbr_timing_share * band_sum(setup.precision, bands, band);
    std::array<float, kHorizon> original;
    std::array<float, kHorizon> patch;
    original.fill(masked);
    patch.fill((1 - followed_share) * static_cast<float>(bands.width(band)));
    for (int k = bands[band]; k < bands[band + 1]; ++k) {
      const int source = setup.source[k];
      const float gain = followed_share / (mean[source] + 1);
      for (int slot = 0; slot < kHorizon; ++slot) {
        original[slot] += analysis_.energies[slot][k];
        patch[slot] += gain * analysis_.energies[slot][source];
      }
    }
    for (int slot = 0; slot < kHorizon; ++slot) {
      courses_.original[slot][band] = original[slot];
      courses_.patch[slot][band] = patch[slot];
    }
  }
}

}  // namespace sone::sbr
