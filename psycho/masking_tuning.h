// The fitted constants of the masking model. bench/README.md says how they are fitted.
#pragma once

#include "psycho/constants.h"

// clang-format off
#define SONE_MASKING_CONSTANTS(X) \
  /* Distortion grows as noise-to-mask to this power. Higher evens out the noise; lower gives up on hard bands. */ \
  X(noise_exponent, 0.88F) \
  /* How much more the same noise-to-mask ratio counts in a louder band, as a power of its excitation. */ \
  X(loudness_exponent, 0.06F) \
  /* Maskers add as this power of their intensity. Below 1, many weak ones mask more than one strong one. */ \
  X(addition_exponent, 0.5F) \
  /* Slopes of the spreading function in dB per Bark: downwards, and upwards from a soft and from a loud masker. */ \
  X(downward_slope_db, 24.0F) \
  X(soft_upward_slope_db, 24.0F) \
  X(loud_upward_slope_db, 12.0F) \
  /* How far a peaky spectrum lowers the mask, as a power of its flatness. */ \
  X(tonality_exponent, 0.45F) \
  /* The ear's own noise in dB SPL per Bark. Lower keeps more of quiet passages, at the cost of loud ones. */ \
  X(internal_noise_db, 6.5F) \
  /* A recording whose loudest moments are below this level, in dB of full scale, is taken to be turned up to it, */ \
  /* but by no more than the next. Higher keeps more of quiet records, and of their hiss. */ \
  X(usual_loudness_db, -20.0F) \
  X(most_volume_db, 24.0F) \
  /* The ear's loss at 16 kHz in dB. Lower spends more on the top octave. */ \
  X(treble_loss_db, 15.5F) \
  /* The importance of noise in dB, at 0, 5, 10, 20 and 25 Bark, against that at 15. */ \
  X(importance_0_db, 3.5F) \
  X(importance_5_db, 0.5F) \
  X(importance_10_db, -1.6F) \
  X(importance_20_db, 2.0F) \
  X(importance_25_db, -0.6F) \
  /* How closely the mask follows the level inside a frame, as a power. Higher spends more against pre-echo. */ \
  X(envelope_exponent, 0.85F) \
  /* The decay of masking after a sound in dB per millisecond, and its rise before it. */ \
  X(forward_decay_db, 1.1F) \
  X(backward_decay_db, 14.0F)
// clang-format on

namespace sone::psycho {

struct MaskingTuning {
  SONE_MASKING_CONSTANTS(SONE_DECLARE_CONSTANT)
};

}  // namespace sone::psycho
