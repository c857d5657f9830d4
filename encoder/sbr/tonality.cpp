#include "encoder/sbr/tonality.h"

#include <algorithm>
#include <cmath>

namespace sone::sbr {
namespace {

/// Below this tonal share a band is not searched for a tone.
constexpr float kLeastToneShare = 0.5F;
/// The QMF bank is oversampled, so the predictor leaves only this share even of white noise.
constexpr float kResidualOfNoise = 0.62F;
constexpr float kLeastNoiseShare = 1e-4F;
constexpr int kStrongestInvfMode = 3;
/// How much each bs_invf_mode leaves of a tone against the noise around it.
constexpr std::array<float, 4> kToneLeftByWhitening = {1, 0.12F, 0.02F, 0.002F};
/// In noise bands from here up, this share of the original's noise is added noise at least. Their patches come from
/// where the core has holes; a lower share keeps more of the patch's texture, and of those holes.
constexpr float kTrebleHz = 7500;
constexpr float kLeastTrebleNoise = 0.5F;
/// A threshold that was passed in the last frame is easier by this much, so that nothing flickers.
constexpr float kWhiteningHysteresisDb = 1.5F;
constexpr float kSineHysteresisDb = 5;

float tone_to_noise_db(float tonal_share) { return 10 * std::log10((tonal_share + 1e-3F) / (1 - tonal_share)); }

float after_whitening(float tonal_share, int invf_mode) {
  const float tone = tonal_share * kToneLeftByWhitening[invf_mode];
  return tone / (tone + 1 - tonal_share);
}

/// How far a peak stands out from the bands beyond its two neighbours. A patch cannot make so narrow a peak.
float prominence_db(const dsp::QmfRow& energy, int peak) {
  return std::max(0.0F, 10 * std::log10((energy[peak] + 1) / (std::max(energy[peak - 2], energy[peak + 2]) + 1)));
}

int choose_invf_mode(float excess_db, int last_mode, const Tuning& tuning) {
  int mode = 0;
  for (float threshold_db = tuning.sbr_whitening_db; mode < kStrongestInvfMode;
       threshold_db += tuning.sbr_whitening_step_db) {
    if (excess_db + (mode < last_mode ? kWhiteningHysteresisDb : 0) < threshold_db) break;
    ++mode;
  }
  return mode;
}

}  // namespace

const Texture& TonalityTracker::update(const Predictors& predictors, const Setup& setup) {
  measure(predictors, setup);
  texture_.add_harmonic = find_missing_tones(predictors.energy, setup);
  for (int band = 0; band < setup.tables.noise.count; ++band) match_noise_band(band, predictors.energy, setup);
  return texture_;
}

/// The noise share is smoothed by its logarithm, so that a pure tone is known soon after it starts.
void TonalityTracker::measure(const Predictors& predictors, const Setup& setup) {
  for (int k = 0; k < setup.tables.k2; ++k) {
    const float now = std::clamp((predictors.residual[k] + 1) / (kResidualOfNoise * predictors.energy[k] + 1),
                                 kLeastNoiseShare, 1.0F);
    tonal_share_[k] = 1 - (started_ ? std::sqrt(now * (1 - tonal_share_[k])) : now);
  }
  started_ = true;
}

/// The decoder gives every QMF band the original's energy, so both means are weighted by the original's amplitude.
void TonalityTracker::match_noise_band(int band, const dsp::QmfRow& energy, const Setup& setup) {
  const Tuning& tuning = setup.tuning;
  const FrequencyTables& tables = setup.tables;
  float weights = 0;
  float original = 0;
  float patch = 0;
  for (int k = tables.noise[band]; k < tables.noise[band + 1]; ++k) {
    const float weight = std::sqrt(energy[k] + 1);
    weights += weight;
    original += weight * tonal_share_[k];
    const bool has_sine = (texture_.add_harmonic >> tables.high.band_of(k) & 1) != 0;
    patch += weight * (has_sine ? 1 - kLeastNoiseShare : tonal_share_[setup.source[k]]);
  }
  original = std::lerp(original / weights, 1.0F, tuning.sbr_least_tonality);
  patch = std::lerp(patch / weights, 1.0F, tuning.sbr_least_tonality);

  const int mode =
      choose_invf_mode(tone_to_noise_db(patch) - tone_to_noise_db(original), texture_.invf_mode[band], tuning);
  texture_.invf_mode[band] = static_cast<uint8_t>(mode);
  const float dilution = 1 - original / after_whitening(patch, mode);
  const bool is_treble = static_cast<float>(tables.noise[band]) * setup.qmf_band_hz() > kTrebleHz;
  const float least_noise = is_treble && texture_.add_harmonic == 0 ? kLeastTrebleNoise : tuning.sbr_least_noise;
  texture_.noise_share[band] = std::min(std::max(dilution, least_noise * (1 - original)), tuning.sbr_most_noise);
}

/// A tone shows in two QMF bands, and is given to the stronger.
uint64_t TonalityTracker::find_missing_tones(const dsp::QmfRow& energy, const Setup& setup) const {
  const BandTable& high = setup.tables.high;
  uint64_t add_harmonic = 0;
  for (int band = 0; band < high.count; ++band) {
    const int peak = static_cast<int>(std::max_element(&energy[high[band]], &energy[high[band + 1]]) - energy.data());
    if (tonal_share_[peak] < kLeastToneShare || energy[peak] < std::max(energy[peak - 1], energy[peak + 1])) continue;
    float patch = 0;
    for (int k = high[band]; k < high[band + 1]; ++k) patch += tonal_share_[setup.source[k]];
    const float tone_db =
        tone_to_noise_db(tonal_share_[peak]) + ((texture_.add_harmonic >> band & 1) != 0 ? kSineHysteresisDb : 0);
    const float patch_db = tone_to_noise_db(patch / static_cast<float>(high.width(band))) - prominence_db(energy, peak);
    if (tone_db > std::max(setup.tuning.sbr_sine_db, patch_db + setup.tuning.sbr_sine_lead_db))
      add_harmonic |= uint64_t{1} << band;
  }
  return add_harmonic;
}

}  // namespace sone::sbr
