// find_unmasking() is in stereo_price_kernels.cpp.
#include "encoder/search/stereo_price.h"

#include <algorithm>
#include <cmath>

namespace sone::search {
namespace {

constexpr float kTiny = 1e-10F;

}  // namespace

MidSidePrice::MidSidePrice(float gain, float caution, const Tuning& tuning)
    : scale_(caution * std::pow(2 * gain * gain, tuning.noise_exponent) / 2),
      cross_masking_(tuning.stereo_cross_masking) {}

void MidSidePrice::fill(const float* left_weight, const float* right_weight, const float* other_energy,
                        BandTerms& terms) const {
  const int count = terms.count;
#pragma omp simd
  for (int band = 0; band < count; ++band) {
    terms.weight[band] = weight(left_weight[band], right_weight[band]);
    terms.cross_masker[band] = cross_masking_ * other_energy[band];
  }
}

float unmasking_exponent_at(double hz, const Tuning& tuning) {
  constexpr double kPhaseLockingHz = 1500;
  const auto locked = static_cast<float>(1 / (1 + std::pow(hz / kPhaseLockingHz, 2)));
  return std::lerp(tuning.unmasking_high, tuning.unmasking_low, locked);
}

void fill_intensity_terms(const BandTerms& left, const BandTerms& right, const IntensityMix& mix, float waveform_price,
                          const Tuning& tuning, BandTerms& terms) {
  const int count = terms.count = left.count;
  std::array<BandValues, 2> noise_gains;  // from the signal's quantisation noise to each channel's
  std::array<BandValues, 2> errors;
  BandValues louder_share;  // the signal's energy over the louder channel's, whose shape it is taken to have
#pragma omp simd
  for (int band = 0; band < count; ++band) {
    // Each channel's sum of products with the signal.
    const float with_left = mix.mix[0][band] * left.energy[band] + mix.mix[1][band] * mix.product[band];
    const float with_right = mix.mix[1][band] * right.energy[band] + mix.mix[0][band] * mix.product[band];
    const float energy = std::max(mix.mix[0][band] * with_left + mix.mix[1][band] * with_right, 0.0F);
    const auto price_channel = [&](int channel, float original, float product) {
      const float gain = mix.gain[channel][band];
      const float decoded = gain * gain * energy;
      const float hole = std::sqrt(original) - std::sqrt(decoded);
      noise_gains[channel][band] = gain * gain;
      errors[channel][band] = waveform_price * std::max(original + decoded - 2 * gain * product, 0.0F) +
                              left.hole_price[band] * hole * hole;
    };
    price_channel(0, left.energy[band], with_left);
    price_channel(1, right.energy[band], with_right);
    terms.energy[band] = energy;
    louder_share[band] = energy / (std::max(left.energy[band], right.energy[band]) + kTiny);
  }

  const float exponent = tuning.noise_exponent;
  for (int channel = 0; channel < 2; ++channel) {
    raise_to(noise_gains[channel], count, exponent);
    raise_to(errors[channel], count, exponent);
  }
  raise_to(louder_share, count, 3.0F / 8);
#pragma omp simd
  for (int band = 0; band < count; ++band) {
    const float weight =
        (left.weight[band] * noise_gains[0][band] + right.weight[band] * noise_gains[1][band]) / mix.unmasking[band];
    const float distortion = left.weight[band] * errors[0][band] + right.weight[band] * errors[1][band];
    const float left_sum = left.companded_sum[band];
    const float right_sum = right.companded_sum[band];
    terms.lines[band] = left.lines[band];
    terms.companded_sum[band] = louder_share[band] * (right.energy[band] > left.energy[band] ? right_sum : left_sum);
    terms.weight[band] = weight;
    terms.hole_price[band] = left.hole_price[band];
    terms.cross_masker[band] = 0;
    terms.fixed_noise[band] = weight > 0 ? distortion / weight : 0;
  }
  raise_to(terms.fixed_noise, count, 1 / exponent);
}

void scale_weights(const BandValues& factors, BandTerms& terms) {
  const int count = terms.count;
#pragma omp simd
  for (int band = 0; band < count; ++band) terms.weight[band] *= factors[band];
}

void copy_band(const BandTerms& from, int band, BandTerms& to) {
  to.lines[band] = from.lines[band];
  to.energy[band] = from.energy[band];
  to.companded_sum[band] = from.companded_sum[band];
  to.weight[band] = from.weight[band];
  to.hole_price[band] = from.hole_price[band];
  to.cross_masker[band] = from.cross_masker[band];
  to.fixed_noise[band] = from.fixed_noise[band];
  to.substitution_price[band] = from.substitution_price[band];
}

}  // namespace sone::search
