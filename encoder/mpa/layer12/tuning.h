// The fitted constants of the Layer I and II encoder.
#pragma once

#include "encoder/search/tuning.h"

// clang-format off
#define SONE_LAYER12_CONSTANTS(X) \
  /* The share of intensity stereo's waveform error that counts. Lower narrows the image to save bits. */ \
  X(layer12_intensity_price, 1.0F) \
  /* Bits that a frame must gain to leave the last frame's intensity bound. */ \
  X(layer12_hysteresis_bits, 30.0F)
// clang-format on

namespace sone::mpa::layer12 {

struct OwnConstants {
  SONE_LAYER12_CONSTANTS(SONE_DECLARE_CONSTANT)
};

struct Tuning : search::Tuning, OwnConstants {};

}  // namespace sone::mpa::layer12
