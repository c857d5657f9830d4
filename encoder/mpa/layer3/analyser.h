// From PCM to weighted spectra: a psychoacoustic model and the filterbank.
//
// All channels switch blocks together, as mid/side stereo needs.
#pragma once

#include <memory>

#include "encoder/mpa/layer3/filterbank.h"
#include "encoder/mpa/layer3/pricing.h"
#include "encoder/search/block_spectra.h"

namespace sone::mpa::layer3 {

/// The base of each psychoacoustic model's analyser. The blocks of its window search are granules.
class Analyser : public search::BlockSpectra<GranuleSpectrum> {
 public:
  /// How many samples any model reads before a segment. After it, they read the one frame that is in view.
  static constexpr int kHistory = 8 * kGranuleLines;

  virtual ~Analyser() = default;

  void start(const Segment& segment);
  /// Brings a frame into view. It is quicker if it knows that all up to `last_frame` follow.
  void analyse(int64_t frame, int64_t last_frame);
  /// The spectra of a frame under the block types that the window search finds. They last until the next call on the
  /// analyser. `rise` is the slope that the frame before ended with, or none at a seam.
  FrameSpectra choose_block_types(int64_t frame, std::optional<search::Slope> rise);
  /// As likeliest_spectrum().
  FrameSpectra likeliest_spectra(int64_t frame);

 protected:
  Analyser(const StreamPlan& plan, const search::WindowRule& rule);

  /// For `count` granules in view at a time, from `first` on.
  virtual void start_model(int64_t first, size_t count) = 0;
  /// Runs the model on the granules of one frame, and has each enter().
  virtual void run_model(int64_t first_granule) = 0;
  /// Sets the weights of a channel whose lines are set.
  virtual void weigh(int64_t granule, int channel, GranuleSpectrum& spectrum) = 0;

  /// The middle of a granule's window.
  const float* centre(int64_t granule, int channel) const {
    return segment_.pcm->at(channel, granule * kGranuleLines - Filterbank::kCentreLagSamples);
  }
  float loudness(int64_t granule) const { return segment_.loudness->at(granule / plan_.header.granules()); }

  const StreamPlan& plan_;
  Filterbank filterbank_;
  Pricing pricing_;

 private:
  void transform(int64_t granule, search::WindowSlopes slopes, GranuleSpectrum& spectrum) final;
  float estimate(const GranuleSpectrum& spectrum) final;

  Segment segment_;
};

/// The slope with which a frame ends.
search::Slope last_slope(const FrameSpectra& granules);

/// sone's own model. `plan` must outlive it, and the next.
std::unique_ptr<Analyser> make_masking_analyser(const StreamPlan& plan);
/// Model 1 or 2 of ISO/IEC 11172-3, Annex D.
std::unique_ptr<Analyser> make_iso_analyser(const StreamPlan& plan);

}  // namespace sone::mpa::layer3
