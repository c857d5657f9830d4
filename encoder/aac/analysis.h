// From PCM to the spectra of one element: the filterbank, masking, grouping and temporal noise shaping.
#pragma once

#include <array>
#include <memory>

#include "codec/aac/filterbank.h"
#include "encoder/aac/grouping.h"
#include "encoder/aac/pricing.h"
#include "encoder/aac/ssr_analysis.h"
#include "encoder/aac/window_profiles.h"
#include "encoder/search/block_spectra.h"
#include "psycho/masking.h"

namespace sone::aac {

WindowSequence sequence_of(search::WindowSlopes slopes);
search::WindowSlopes slopes_of(WindowSequence sequence);

/// Frame f is the transform of the input samples from N (f - 1) to N (f + 1), where N is the frame length. The spectra
/// and costs of its base are those of sine windows, or with a low delay those of low_delay_window().
class ElementAnalyser final : public search::BlockSpectra<ElementSpectrum> {
 public:
  /// How many samples it reads before the frames in view, and after them.
  static int history(const StreamPlan& plan);
  static int lookahead(const StreamPlan& plan);

  ElementAnalyser(const StreamPlan& plan, const LayoutElement& element);

  void start(const Segment& segment);
  /// Follows a change of the plan's bandwidth. The frames that are still to be coded must then be analysed again.
  void adopt_bandwidth();
  /// Brings a frame into view: finds its masks, and whether it has an attack.
  void analyse(int64_t frame);

  /// With a low delay there is no later frame to weigh, and a frame's window follows from the attacks in it.
  Window low_delay_window(int64_t frame) const {
    return {WindowSequence::only_long, frames_[frame].low_delay_shape, frames_[frame - 1].low_delay_shape};
  }
  /// It lasts until the next call on the analyser, except for likeliest_spectrum().
  const ElementSpectrum& spectrum_under(int64_t frame, Window window);
  /// What a long window saves with two Kaiser-Bessel slopes. Short of the best effort, they are only tried on pure
  /// tones.
  float kbd_saving_bits(int64_t frame);

 private:
  struct Frame {
    std::array<psycho::Mask, 2> masks;
    std::optional<float> kbd_saving_bits;
    WindowShape low_delay_shape = WindowShape::sine;
  };

  void transform(int64_t frame, search::WindowSlopes slopes, ElementSpectrum& spectrum) override;
  float estimate(const ElementSpectrum& spectrum) override;

  void make_spectrum(int64_t frame, Window window, ElementSpectrum& spectrum);
  void make_long_spectrum(int64_t frame, Window window, ElementSpectrum& spectrum);
  void make_short_spectrum(int64_t frame, Window window, ElementSpectrum& spectrum);
  void make_lines(int64_t frame, int channel, Window window, float* lines);
  void try_noise_shaping(int64_t frame, Window window, const std::array<search::BandValues, 2>& spectral_weights,
                         ElementSpectrum& spectrum);

  /// At the fastest effort, each transform finds the spectral factor of its mask for itself.
  bool is_fast() const {
    return plan_.config.effort == Effort::fast && !ssr_ && parameters_.frame_length == kFrameLength;
  }
  const float* samples(int64_t frame, int channel) const {
    return segment_.pcm->at(element_.pcm_channel[channel], (frame - 1) * parameters_.frame_length);
  }
  const psycho::Mask& mask(int64_t frame, int channel) const { return frames_[frame].masks[channel]; }

  const StreamPlan& plan_;
  LayoutElement element_;
  StreamParameters parameters_;
  int first_tns_sfb_;
  int long_sfbs_ = 0;  // these three follow the bandwidth
  int short_sfbs_ = 0;
  int zones_ = 0;

  Filterbank filterbank_;
  psycho::MaskingModel model_;
  psycho::BandWeigher long_weigher_;
  psycho::BandWeigher short_weigher_;
  WindowProfiles profiles_;
  Pricing pricing_;
  WindowGrouper grouper_;
  std::unique_ptr<SsrAnalysis> ssr_;  // takes the place of filterbank_ in the SSR profile

  Segment segment_;
  std::array<psycho::SlotMemory, 2> slots_;
  Ring<Frame> frames_;

  psycho::Mask fast_mask_;  // from here on, scratch
  ElementSpectrum windows_;
  ElementSpectrum shaped_;
  ElementSpectrum with_kbd_;
};

}  // namespace sone::aac
