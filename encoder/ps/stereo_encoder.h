// The parametric stereo encoder (3GPP TS 26.405): from two channels to one in the QMF domain, and the data that
// restores the image.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/ps/decorrelator.h"
#include "encoder/ps/downmix.h"
#include "encoder/ps/parameter_encoder.h"

namespace sone::ps {

/// How the mono signal reaches the decoder.
struct Carrier {
  int waveform_bands = 0;  ///< The QMF bands that keep their waveform.
  int bands = 0;           ///< Those that arrive at all.
  float richness = 1;      ///< See ParameterEncoder::set_richness().
};

class StereoEncoder {
 public:
  /// How far the input of downmix() must run ahead of its output.
  static constexpr int kLeadSamples = (kMaxSlots + kHybridReach) * dsp::kQmfBands;
  /// After this many frames, the downmix no longer depends on what came before them.
  static constexpr int kSettlingFrames = 3;

  explicit StereoEncoder(const Tuning& tuning) : tuning_(tuning), parameters_(tuning_) {}

  /// Before the first frame, and whenever it changes.
  void set_carrier(const Carrier& carrier);
  /// Makes the data independent of the frames so far, once the downmix has settled.
  void restart();
  /// Takes a frame of each channel, and writes kMaxSlots slots.
  void downmix(const float* left, const float* right, dsp::QmfSlot* mono);
  /// The data of the frame before the last one that was written: see ParameterEncoder::encode().
  std::span<const uint8_t> encode(bool has_header, int max_bytes) {
    return parameters_.encode(images_, has_header, max_bytes);
  }

 private:
  struct Input {
    dsp::QmfAnalysis analysis{dsp::kQmfBands};
    std::array<dsp::QmfSlot, kMaxSlots + kHybridReach> slots;

    const dsp::QmfSlot* analyse(const float* samples);
  };

  void observe_images();

  Tuning tuning_;
  Carrier carrier_;
  std::array<Input, 2> inputs_;
  Downmixer downmixer_;
  Decorrelator decorrelator_{kLayout20};
  std::array<HybridSlot, kMaxSlots> decorrelated_;
  ImageWindow images_{};
  ParameterEncoder parameters_;
};

}  // namespace sone::ps
