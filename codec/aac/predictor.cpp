#include "codec/aac/predictor.h"

#include <algorithm>
#include <bit>
#include <cstdint>

namespace sone::aac {
namespace {

// ISO/IEC 13818-7, 13.3.2.1
constexpr float kAlpha = 0.90625F;
constexpr float kAttenuation = 0.953125F;  // a and b

// Three ways to keep the upper 16 bits of a float (ISO/IEC 13818-7, 13.3.2.2 to 13.3.2.4).

float upper_half(uint32_t bits) { return std::bit_cast<float>(bits & 0xFFFF0000U); }
float truncate(float value) { return upper_half(std::bit_cast<uint32_t>(value)); }
float round_half_away(float value) { return upper_half(std::bit_cast<uint32_t>(value) + 0x8000U); }
float round_half_even(float value) {
  const auto bits = std::bit_cast<uint32_t>(value);
  return upper_half(bits + 0x7FFFU + (bits >> 16 & 1U));
}

/// b COR / VAR. The standard's table of inverse exponents is zero for a VAR below 2.
float coefficient(float cor, float var) {
  const float inverse = round_half_even(kAttenuation / std::max(var, 1.0F));
  return cor * (var >= 2 ? inverse : 0);
}

}  // namespace

Predictor::Predictor(const StreamParameters& parameters)
    : bands_(parameters.long_bands), band_count_(parameters.pred_sfb_max), lines_(bands_.offsets[band_count_]) {
  reset();
}

void Predictor::reconstruct(const ChannelStream& stream, float* spectrum) {
  const IcsInfo& info = stream.info;
  if (info.is_short()) return reset();
  const int coded_bands = std::min<int>(info.max_sfb, band_count_);
  for (int sfb = 0; sfb < coded_bands && info.prediction; ++sfb) {
    // Noise substitution and intensity stereo override the flag (ISO/IEC 13818-7, 12.2.4).
    if (!info.prediction->used[sfb] || stream.codebook[sfb] >= kNoiseCodebook) continue;
    for (int k = bands_.offsets[sfb]; k < bands_.offsets[sfb + 1]; ++k) spectrum[k] += estimate_[k];
  }
  adapt(spectrum);
  for (int sfb = 0; sfb < coded_bands; ++sfb) {
    if (stream.codebook[sfb] == kNoiseCodebook) reset(bands_.offsets[sfb], bands_.offsets[sfb + 1], 1);
  }
  if (info.prediction && info.prediction->reset_group != 0) {
    reset(info.prediction->reset_group - 1, lines_, kPredictorResetGroups);
  }
}

void Predictor::adapt(const float* reconstructed) {
  const int lines = lines_;
#pragma omp simd
  for (int k = 0; k < lines; ++k) {
    const float r0 = r_[0][k];
    const float r1 = r_[1][k];
    const float e0 = reconstructed[k];
    const float e1 = e0 - k1_[k] * r0;
    cor_[0][k] = truncate(kAlpha * cor_[0][k] + r0 * e0);
    cor_[1][k] = truncate(kAlpha * cor_[1][k] + r1 * e1);
    var_[0][k] = truncate(kAlpha * var_[0][k] + 0.5F * (r0 * r0 + e0 * e0));
    var_[1][k] = truncate(kAlpha * var_[1][k] + 0.5F * (r1 * r1 + e1 * e1));
    r_[0][k] = truncate(kAttenuation * e0);
    r_[1][k] = truncate(kAttenuation * (r0 - k1_[k] * e0));

    k1_[k] = coefficient(cor_[0][k], var_[0][k]);
    estimate_[k] = round_half_away(k1_[k] * r_[0][k] + coefficient(cor_[1][k], var_[1][k]) * r_[1][k]);
  }
}

/// ISO/IEC 13818-7, 13.3.3
void Predictor::reset(int first, int end, int step) {
  for (int k = first; k < end; k += step) {
    r_[0][k] = r_[1][k] = cor_[0][k] = cor_[1][k] = k1_[k] = estimate_[k] = 0;
    var_[0][k] = var_[1][k] = 1;
  }
}

}  // namespace sone::aac
