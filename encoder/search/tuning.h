// The fitted constants of the cost that all formats share.
#pragma once

#include "psycho/masking_tuning.h"

// clang-format off
#define SONE_SEARCH_CONSTANTS(X) \
  /* The price of lost or gained energy against that of noise, at 4 kHz. Higher fills holes and lets noise rise. */ \
  X(hole_price, 3.5F) \
  /* How that price grows with frequency, as a power. */ \
  X(hole_price_slope, 0.6F) \
  /* How much of mid's energy hides a loss in side, and the reverse. Lower keeps the stereo image wider. */ \
  X(stereo_cover, 0.15F) \
  /* What a band with peaks adds to the price of substituting noise for it. Lower turns more tones into hiss. */ \
  X(peak_substitution_price, 1.5F) \
  /* A band is not tried if dropping it costs fewer bits a line than this. Higher is faster. */ \
  X(hopeless_bits, 0.4F) \
  /* Added to a scaled line before it is rounded down. Lower saves bits and loses energy. */ \
  X(rounding_offset, 0.38F) \
  /* Lines further than this from their quantised value are rounded by cost. Lower is slower. */ \
  X(rounding_doubt, 0.36F) \
  /* Moves the steps that the search tries, in quarter octaves. */ \
  X(step_bias, 0.5F) \
  /* What the estimate charges a coded band for its scalefactor and codebook, in bits. */ \
  X(band_side_bits, 4.0F) \
  /* The share of the bit reservoir that is full at the seams between segments. */ \
  X(seam_fullness, 0.5F) \
  /* The share that a live stream steers towards. Higher is ready for attacks, and wastes bits in easy passages. */ \
  X(live_fullness, 0.7F) \
  /* In how many frames it gets there, and how many more for each frame's worth of reservoir. More keeps lambda */ \
  /* steadier, and runs the reservoir dry more often. */ \
  X(live_horizon, 4.0F) \
  X(live_horizon_growth, 3.0F) \
  /* The frames to come are expected to be like the mean of the last ones, over this share of the horizon. */ \
  X(live_memory, 2.0F)
// clang-format on

namespace sone::search {

struct Tuning : psycho::MaskingTuning {
  SONE_SEARCH_CONSTANTS(SONE_DECLARE_CONSTANT)
};

}  // namespace sone::search
