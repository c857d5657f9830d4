#include "encoder/ps/stereo_encoder.h"

#include <algorithm>
#include <cmath>

namespace sone::ps {
namespace {

/// `decoder` holds the moments of the mono signal and its decorrelated copy. Above the core, SBR makes another
/// waveform.
Image gather_image(const Moments& original, const Moments& decoder, const Carrier& carrier, const Tuning& tuning) {
  Image image{};
  for (int k = 0; k < kLayout20.count() && kLayout20.bands[k].qmf_band < carrier.bands; ++k) {
    const int band = kLayout20.bands[k].parameter_band;
    image[kLeft][band] += original.first[k];
    image[kRight][band] += original.second[k];
    image[kLeftRight][band] += original.cross.re[k];
    image[kMono][band] += decoder.first[k];
    image[kDecorrelated][band] += decoder.second[k];
    if (kLayout20.bands[k].qmf_band < carrier.waveform_bands)
      image[kMonoDecorrelated][band] += tuning.ps_waveform_trust * decoder.cross.re[k];
  }
  return image;
}

}  // namespace

const dsp::QmfSlot* StereoEncoder::Input::analyse(const float* samples) {
  analysis.analyse(samples, kMaxSlots, std::copy(slots.begin() + kMaxSlots, slots.end(), slots.data()));
  return slots.data();
}

void StereoEncoder::set_carrier(const Carrier& carrier) {
  carrier_ = carrier;
  parameters_.set_richness(carrier.richness);
}

void StereoEncoder::restart() {
  decorrelator_ = Decorrelator(kLayout20);
  parameters_.restart();
}

void StereoEncoder::downmix(const float* left, const float* right, dsp::QmfSlot* mono) {
  downmixer_.mix(inputs_[0].analyse(left), inputs_[1].analyse(right), tuning_, decorrelator_.input());
  hybrid_synthesis(decorrelator_.input(), kMaxSlots, kLayout20, mono);
  observe_images();
}

void StereoEncoder::observe_images() {
  decorrelator_.process(kMaxSlots, kLayout20.split_bands + carrier_.bands - kLayout20.split_qmf_bands,
                        decorrelated_.data());
  Image* fresh = std::copy(images_.begin() + kBlocksPerFrame, images_.end(), images_.data());
  Moments decoder;
  for (int block = 0; block < kBlocksPerFrame; ++block) {
    const int slot = block * kBlockSlots;
    measure_moments(decorrelator_.input() + slot, &decorrelated_[slot], decoder);
    fresh[block] = gather_image(downmixer_.moments()[block], decoder, carrier_, tuning_);
  }
}

}  // namespace sone::ps
