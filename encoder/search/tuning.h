// The fitted constants of the cost that all formats share.
#pragma once

#include "psycho/masking_tuning.h"

// clang-format off
#define SONE_SEARCH_CONSTANTS(X) \
  /* The price of lost or gained energy against that of noise, at 4 kHz. Higher fills holes and lets noise rise. */ \
  X(hole_price, 3.2F) \
  /* How that price grows with frequency, as a power. */ \
  X(hole_price_slope, 0.55F) \
  /* How much of mid's energy hides a loss in side, and the reverse. Lower keeps the stereo image wider. */ \
  X(stereo_cross_masking, 0.1F) \
  /* Binaural unmasking: how much more noise counts that comes from elsewhere than the sound, as a power of the */ \
  /* ratio of their likelihoods, below and above 1.5 kHz. Higher keeps the image, at each channel's cost. */ \
  X(unmasking_low, 0.3F) \
  X(unmasking_high, 0.3F) \
  /* The incoherence that the ear adds to any sound, which limits that ratio. */ \
  X(unmasking_floor, 0.03F) \
  /* What a band with peaks adds to the price of substituting noise for it. Lower turns more tones into hiss. */ \
  X(peak_substitution_price, 2.0F) \
  /* A band is not tried if dropping it costs fewer bits a line than this. Higher is faster. */ \
  X(hopeless_bits, 1.0F) \
  /* Added to a scaled line before it is rounded down. Lower saves bits and loses energy. */ \
  X(rounding_offset, 0.38F) \
  /* In Layer III, lines further than this from their quantised value are rounded by cost. Lower is slower. */ \
  X(rounding_doubt, 0.34F) \
  /* Effort::best: the price of an error in the course of an ear's level against that of noise, at 4 kHz, and how */ \
  /* it grows with frequency, as a power. Higher steadies the envelope and adds noise. */ \
  X(envelope_price, 3.0F) \
  X(envelope_price_slope, 0.5F) \
  /* The price of an error in its mean there, as a multiple of hole_price. */ \
  X(envelope_mean_price, 2.0F) \
  /* The fastest flutter that counts: in Hz, and as a share of the auditory filter's width. */ \
  X(envelope_fastest_hz, 100.0F) \
  X(envelope_fastest_erb, 0.5F) \
  /* The share of a band's error that the next band makes up for, as one auditory filter hears both. */ \
  X(envelope_carry, 0.5F) \
  /* Lines further than this from their quantised value may be rounded the other way. Lower is slower. */ \
  X(envelope_doubt, 0.2F) \
  /* The share of their bits that counts in that. */ \
  X(envelope_bit_price, 0.5F) \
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
