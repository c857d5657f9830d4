#include "decoder/ps/stereo_decoder.h"

#include <algorithm>
#include <utility>

namespace sone::ps {
namespace {

/// How many hybrid bands come from the lowest `qmf_bands` QMF bands.
int hybrid_bands(const Layout& layout, int qmf_bands) {
  return layout.split_bands + std::max(0, qmf_bands - layout.split_qmf_bands);
}

}  // namespace

void StereoDecoder::upmix(const dsp::QmfSlot* mono, int qmf_bands, const FrameParameters& frame) {
  const Layout& layout = *frame.layout;
  const bool new_layout = layout != decorrelator_.layout();
  if (new_layout) decorrelator_ = Decorrelator(layout);
  if (new_layout || qmf_bands < processed_qmf_bands_) {
    decorrelator_.forget_bands_from(hybrid_bands(layout, qmf_bands));
    decorrelated_ = {};
  }
  processed_qmf_bands_ = std::max(qmf_bands, std::exchange(last_qmf_bands_, qmf_bands));
  const int bands = hybrid_bands(layout, processed_qmf_bands_);

  analysis_.analyse(mono, slots_, layout, decorrelator_.input());
  decorrelator_.process(slots_, bands, decorrelated_.data());
  mixer_.mix(frame, bands, decorrelator_.input(), decorrelated_.data());
  hybrid_synthesis(decorrelator_.input(), slots_, layout, output_[0].data());
  hybrid_synthesis(decorrelated_.data(), slots_, layout, output_[1].data());
}

}  // namespace sone::ps
