#include "encoder/aac/prediction.h"

#include <algorithm>

#include "codec/aac/dequantise.h"
#include "codec/aac/joint_stereo.h"

namespace sone::aac {
namespace {

/// Every group must be reset within 240 frames that use prediction (ISO/IEC 13818-7, 13.3.3). Each reset loses what was
/// learnt.
constexpr int kFramesBetweenResets = 240 / kPredictorResetGroups;
/// predictor_reset and predictor_reset_group_number, at most.
constexpr int kResetBits = 6;
/// What a band must save. It pays for the sections that a changed spectrum breaks up.
constexpr float kLeastSavingBits = 1;

/// The estimated cost of each band of a long window, as left and right or as mid and side.
search::BandValues band_costs(const ElementSpectrum& spectrum, const Pricing& pricing, float log2_lambda) {
  std::array<search::BandValues, kSignals> costs{};
  search::BandTerms terms;
  for (int signal = 0; signal < (pricing.allows_mid_side() ? kSignals : spectrum.channels); ++signal) {
    pricing.fill_terms(spectrum, pricing.unmasking(spectrum), static_cast<Signal>(signal), terms);
    search::estimate_costs(terms, log2_lambda, pricing.tuning(), costs[signal]);
  }
  search::BandValues best{};
  for (int sfb = 0; sfb < spectrum.layout.count(); ++sfb) {
    best[sfb] = costs[kLeft][sfb] + costs[kRight][sfb];
    if (pricing.allows_mid_side()) best[sfb] = std::min(best[sfb], costs[kMid][sfb] + costs[kSide][sfb]);
  }
  return best;
}

}  // namespace

PredictionCoder::PredictionCoder(const StreamParameters& parameters, int channels)
    : parameters_(parameters), predictors_(channels, Predictor(parameters)) {}

void PredictionCoder::reset() {
  for (Predictor& predictor : predictors_) predictor.reset();
  resets_until_agreed_.fill(kPredictorResetGroups);
  next_reset_group_ = 1;
  active_frames_since_reset_ = 0;
  is_fresh_ = true;
}

const ElementSpectrum& PredictionCoder::subtract(const ElementSpectrum& spectrum, const Pricing& pricing,
                                                 float log2_lambda) {
  if (spectrum.layout.info.is_short()) return spectrum;
  const int sfbs = std::min<int>(spectrum.layout.info.max_sfb, parameters_.pred_sfb_max);
  const auto make_error = [&](const Prediction& prediction) {
    error_ = spectrum;
    error_.unpredicted = &spectrum.sums;
    error_.layout.info.prediction = prediction;
    for (int sfb = 0; sfb < sfbs; ++sfb) {
      if (prediction.used[sfb]) subtract_band(sfb);
    }
    error_.measure();
  };

  make_error({0, ~LongBandFlags() >> (LongBandFlags().size() - sfbs)});
  const search::BandValues plain = band_costs(spectrum, pricing, log2_lambda);
  const search::BandValues predicted = band_costs(error_, pricing, log2_lambda);
  Prediction prediction;
  float saving = 0;  // with that of the bands which still wait for their resets
  bool waiting = false;
  for (int sfb = 0; sfb < sfbs; ++sfb) {
    if (plain[sfb] - predicted[sfb] < kLeastSavingBits) continue;
    saving += plain[sfb] - predicted[sfb];
    prediction.used[sfb] = resets_until_agreed_[sfb] == 0;
    waiting = waiting || !prediction.used[sfb];
  }
  if (saving < static_cast<float>(sfbs + kResetBits)) return spectrum;
  if (waiting || active_frames_since_reset_ + 1 >= kFramesBetweenResets) prediction.reset_group = next_reset_group_;
  make_error(prediction);
  return error_;
}

void PredictionCoder::subtract_band(int sfb) {
  const auto& offsets = parameters_.long_bands.offsets;
  for (size_t channel = 0; channel < predictors_.size(); ++channel) {
    const std::span<const float> estimate = predictors_[channel].estimate();
    for (int k = offsets[sfb]; k < offsets[sfb + 1]; ++k) error_.lines[channel][k] -= estimate[k];
  }
}

void PredictionCoder::update(const ChannelElement& element) {
  std::array<std::array<float, kFrameLength>, 2> spectra;
  for (size_t i = 0; i < predictors_.size(); ++i) dequantise(element.streams[i], parameters_, spectra[i].data());
  const Bands& bands = parameters_.bands(element.streams[0].info.window_sequence);
  if (element.channels() == 2) decode_mid_side(element, bands, spectra[0].data(), spectra[1].data());
  for (size_t i = 0; i < predictors_.size(); ++i) predictors_[i].reconstruct(element.streams[i], spectra[i].data());
  track_agreement(element);
  is_fresh_ = false;
}

void PredictionCoder::track_agreement(const ChannelElement& element) {
  const IcsInfo& info = element.streams[0].info;
  if (info.is_short()) return resets_until_agreed_.fill(0);
  if (info.prediction) ++active_frames_since_reset_;
  if (info.prediction && info.prediction->reset_group != 0) {
    for (uint8_t& resets : resets_until_agreed_) resets -= resets > 0 ? 1 : 0;
    next_reset_group_ = next_reset_group_ % kPredictorResetGroups + 1;
    active_frames_since_reset_ = 0;
  }
  for (int channel = 0; channel < element.channels(); ++channel) {
    for (int sfb = 0; sfb < info.max_sfb; ++sfb) {
      if (element.streams[channel].codebook[sfb] >= kNoiseCodebook) resets_until_agreed_[sfb] = kPredictorResetGroups;
    }
  }
}

}  // namespace sone::aac
