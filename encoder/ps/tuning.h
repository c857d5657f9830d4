// The fitted constants of the parametric stereo encoder. Those that follow the bitrate hold at 20 kbit/s.
#pragma once

#include "psycho/constants.h"

// clang-format off
#define SONE_PS_CONSTANTS(X) \
  /* How strongly the downmix prefers the plain sum. From 1 up, opposite phases are not turned, and cancel. */ \
  X(ps_plain_sum_bias, 0.5F) \
  /* The weight of the outer blocks in the downmix's gain. Higher is steadier and keeps the energy less exactly. */ \
  X(ps_gain_spread, 0.1F) \
  /* The bits that the loss of one band's whole loudness for a frame is worth, and its power of the bitrate. */ \
  X(ps_precision_bits, 2700.0F) \
  X(ps_precision_growth, 1.0F) \
  /* How much more a louder band counts, as a power of its energy, and the highest band against the lowest, in dB. */ \
  X(ps_loudness_exponent, 0.05F) \
  X(ps_tilt_db, 0.0F) \
  /* The weight of mid's and side's loudness against left's and right's. Lower trades the width for the levels. */ \
  X(ps_width_weight, 0.42F) \
  /* This share of a band's energy masks errors in a quiet channel. */ \
  X(ps_cross_masking, 0.01F) \
  /* The fine grid of level differences, which reaches 50 dB and not 25, is taken if this share of the bands' */ \
  /* loudness lies beyond the coarse one, and kept down to half of it. Lower costs bits in wide mixes. */ \
  X(ps_one_sided_share, 0.4F) \
  /* The share of the decorrelator's likeness to its input that is expected to survive the core's coding. */ \
  X(ps_waveform_trust, 0.9F)
// clang-format on

namespace sone::ps {

struct Tuning {
  SONE_PS_CONSTANTS(SONE_DECLARE_CONSTANT)
};

}  // namespace sone::ps
