// The constants of PEAQ's FFT ear model (ITU-R BS.1387-1, Annex 2, clause 2.1).
#pragma once

#include <array>

#include "codec/dsp/aligned.h"

namespace sone::peaq {

inline constexpr int kSampleRateHz = 48000;
inline constexpr int kFrameLength = 2048;
inline constexpr int kHop = 1024;
inline constexpr int kBins = 1024;      ///< No variable looks at the bin at half the sample rate.
inline constexpr int kErrorLags = 256;  ///< Of the error spectrum's autocorrelation.
inline constexpr float kFramesPerSecond = float{kSampleRateHz} / kHop;

inline constexpr int kBands = 109;
inline constexpr float kBandWidthBark = 0.25F;
inline constexpr int kPaddedBands = 112;  ///< Whole vectors. The bands past kBands hold harmless values.
inline constexpr float kLowerSlopeDbPerBark = 27;

using BandArray = std::array<float, kPaddedBands>;
using BinArray = std::array<float, kBins>;

struct Tables {
  /// The bins that lie in a band, wholly or in part.
  struct Group {
    int first_bin;
    int bins;  ///< Rounded up to whole vectors.
    int first_share;
  };

  std::array<float, kFrameLength> window;  ///< Hann, scaled to a listening level of 92 dB SPL.
  BinArray ear_gain;                       ///< Of power, through the outer and middle ear.
  std::array<float, kErrorLags> lag_window;
  std::array<Group, kBands> groups;
  dsp::AlignedVector<float> shares;  ///< How much of each bin of each group lies in the band.

  BandArray is_band;  ///< 1, and 0 in the padding.
  BandArray centre_hz;
  BandArray internal_noise;
  BandArray lower_spread_sum;  ///< Of the spreading function over all bands below this one.
  BandArray masking_decay;     ///< From one frame to the next, of forward masking.
  BandArray adaptation_decay;  ///< Likewise, of adaptation and modulation.
  BandArray mask_offset;       ///< Excitation over masked threshold.
  BandArray modulation_floor;  ///< A loudness at which a band's modulation counts half.
};

const Tables& tables();

}  // namespace sone::peaq
