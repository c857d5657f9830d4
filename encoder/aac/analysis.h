// From PCM to the spectra of one element: the filterbank, masking, grouping and temporal noise shaping.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "codec/aac/filterbank.h"
#include "encoder/aac/grouping.h"
#include "encoder/aac/pricing.h"
#include "encoder/aac/ssr_analysis.h"
#include "encoder/chain/format_encoder.h"
#include "psycho/masking.h"

namespace sone::aac {

/// Frame f is the transform of the input samples from 1024 (f - 1) to 1024 (f + 1).
class ElementAnalyser {
 public:
  /// The frames around a segment that are looked at.
  static constexpr int kMargin = 2;
  static constexpr int kHistory = kMargin * kFrameLength + psycho::MaskingModel::reach_back(kFrameLength);
  static constexpr int kLookahead = (kMargin - 1) * kFrameLength + psycho::MaskingModel::reach_ahead(kFrameLength);

  ElementAnalyser(const StreamPlan& plan, const LayoutElement& element);

  /// Starts on a segment. Frames then count from its first, and reach kMargin past either end.
  void begin(const Segment& segment);

  /// Whether the level leaps by more than `gate` in one of the slots that the frame's short windows would cover.
  bool has_attack(int frame, float gate) const;
  /// Makes the frame's spectrum that of this window, unless it already is.
  void settle(int frame, Window window);
  /// Settles the frame, and estimates its cost at the plan's lambda.
  float cost_with(int frame, Window window);
  /// As last settled.
  const ElementSpectrum& spectrum(int frame) const { return frames_[frame + kMargin].spectrum; }

 private:
  struct Frame {
    ElementSpectrum spectrum;
    std::optional<Window> window;
    std::optional<float> cost;
  };

  void transform(int frame, int channel, Window window, float* lines);
  void transform_long(int frame, Window window, Frame& result);
  void transform_short(int frame, Window window, ElementSpectrum& spectrum);
  void try_noise_shaping(int frame, const std::array<search::BandValues, 2>& spectral_weights, Frame& result);

  bool masks_from_lines() const { return plan_.config.effort == Effort::fast && !ssr_; }
  const float* samples(int frame, int channel) const { return pcm_[channel] + (frame - 1) * kFrameLength; }
  const psycho::Mask& mask(int frame, int channel) const { return masks_[channel][frame + kMargin]; }

  const StreamPlan& plan_;
  LayoutElement element_;
  StreamParameters parameters_;

  int long_sfbs_;
  int short_sfbs_;
  int first_tns_sfb_;
  int zones_;  // that the bandwidth reaches
  Filterbank filterbank_;
  psycho::MaskingModel model_;
  psycho::BandWeigher long_weigher_;
  psycho::BandWeigher short_weigher_;
  std::array<psycho::NoiseProfile, 4> long_profiles_;  // by WindowSequence
  std::array<psycho::NoiseProfile, kShortWindows> short_profiles_;
  Pricing pricing_;
  WindowGrouper grouper_;
  std::unique_ptr<SsrAnalysis> ssr_;  // takes the place of filterbank_ in the SSR profile

  std::array<const float*, 2> pcm_{};
  std::array<std::vector<psycho::Mask>, 2> masks_;
  std::vector<Frame> frames_;
  ElementSpectrum windows_;
  ElementSpectrum shaped_;
};

}  // namespace sone::aac
