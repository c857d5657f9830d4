// From PCM to the spectra of one element: block switching, the filterbank, masking and temporal noise shaping.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "codec/aac/filterbank.h"
#include "encoder/aac/grouping.h"
#include "encoder/aac/pricing.h"
#include "encoder/aac/ssr_analysis.h"
#include "encoder/format_encoder.h"
#include "psycho/masking.h"

namespace sone::aac {

/// Frame f is the transform of the input samples from 1024 (f - 1) to 1024 (f + 1).
///
/// Its window sequence depends only on the frames f - 2 to f + 2, so two segments agree at their seam.
class ElementAnalyser {
 public:
  /// The frames around a segment that are looked at.
  static constexpr int kMargin = 2;
  static constexpr int kHistory = kMargin * kFrameLength + psycho::MaskingModel::reach_back(kFrameLength);
  static constexpr int kLookahead = (kMargin - 1) * kFrameLength + psycho::MaskingModel::reach_ahead(kFrameLength);

  ElementAnalyser(const StreamPlan& plan, const LayoutElement& element);

  /// One spectrum for each frame of the segment. They last until the next call.
  std::span<const ElementSpectrum> analyse(const Segment& segment);

 private:
  bool has_attack(int frame) const;
  bool wants_short_windows(int frame);
  /// The frame's stored spectrum, which is made anew unless it has this sequence.
  const ElementSpectrum& settle(int frame, WindowSequence sequence);

  void transform(int frame, int channel, WindowSequence sequence, float* lines);
  void transform_long(int frame, WindowSequence sequence, ElementSpectrum& spectrum);
  void transform_short(int frame, ElementSpectrum& spectrum);
  void try_noise_shaping(int frame, const std::array<search::BandValues, 2>& spectral_weights,
                         ElementSpectrum& spectrum);

  const float* samples(int frame, int channel) const { return pcm_[channel] + (frame - 1) * kFrameLength; }
  const psycho::Mask& mask(int frame, int channel) const { return masks_[channel][frame + kMargin]; }

  const StreamPlan& plan_;
  LayoutElement element_;
  StreamParameters parameters_;
  WindowShape shape_;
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
  std::array<std::vector<psycho::Mask>, 2> masks_;  // these four with kMargin more frames at each end
  std::vector<ElementSpectrum> spectra_;
  std::vector<std::optional<WindowSequence>> settled_;
  std::vector<uint8_t> wants_short_;
  ElementSpectrum windows_;
  ElementSpectrum shaped_;
};

}  // namespace sone::aac
