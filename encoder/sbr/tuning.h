// The fitted constants of the SBR encoder. Those that follow the bitrate hold at 20 kbit/s a channel.
#pragma once

#include "psycho/constants.h"

// clang-format off
#define SONE_SBR_CONSTANTS(X) \
  /* Where the core ends, and the power of the bitrate that moves it. Higher trades noise for true partials. */ \
  X(sbr_crossover_hz, 6300.0F) \
  X(sbr_crossover_growth, 0.65F) \
  /* Where the replicated band ends, likewise. Higher spends bits on what few can hear. */ \
  X(sbr_stop_hz, 18000.0F) \
  X(sbr_stop_growth, 0.2F) \
  /* The core leaves out a scalefactor band that starts less than this below the crossover, in QMF bands. */ \
  X(sbr_core_gap, 0.8F) \
  /* The bits that a level error of 3 dB over one Bark and one time slot is worth, and its power of the bitrate. */ \
  X(sbr_precision_bits, 3.3F) \
  X(sbr_precision_growth, 1.2F) \
  /* What the grid search counts of that. Higher follows the level in more envelopes. */ \
  X(sbr_timing_share, 1.0F) \
  /* What an envelope value is expected to cost, in bits. */ \
  X(sbr_value_bits, 3.2F) \
  /* The share of a patch's course in time that noise and the core's coding are expected to flatten. */ \
  X(sbr_patch_blur, 0.3F) \
  /* A band is not heard this far below the frame's mean subband energy, in dB. */ \
  X(sbr_masked_db, 55.0F) \
  /* A rise in level of this many dB starts a transient envelope, which gets no noise. */ \
  X(sbr_transient_db, 12.0F) \
  /* Tonal shares below this are not told apart. */ \
  X(sbr_least_tonality, 0.1F) \
  /* A patch may be this much more tonal than the original before it is whitened, and each stronger mode, in dB. */ \
  X(sbr_whitening_db, 10.0F) \
  X(sbr_whitening_step_db, 6.0F) \
  /* The share of a fully whitened patch's energy that the synthesis bank loses. */ \
  X(sbr_whitening_loss, 0.35F) \
  /* Added noise is at least this share of the original's noise, and at most this share of a band's energy. */ \
  X(sbr_least_noise, 0.02F) \
  X(sbr_most_noise, 0.7F) \
  /* What stands in for a lone tone has peaks like noise. Its energy is held this far below the original's peak. */ \
  /* Higher guards better against clipping, and makes sweeps softer. */ \
  X(sbr_crest_db, 10.0F) \
  /* The bits that an error of one step in a noise floor is worth. */ \
  X(sbr_noise_precision_bits, 1.0F) \
  /* A sinusoid is added where the original's tone is this far above the noise, and above the patch's, in dB. */ \
  X(sbr_sine_db, 13.0F) \
  X(sbr_sine_lead_db, 10.0F)
// clang-format on

namespace sone::sbr {

struct Tuning {
  SONE_SBR_CONSTANTS(SONE_DECLARE_CONSTANT)
};

}  // namespace sone::sbr
