// The fitted constants of the Layer I and II encoder.
#pragma once

#include "encoder/search/tuning.h"

// clang-format off
#define SONE_LAYER12_CONSTANTS(X) \
  /* The share of intensity stereo's waveform error that counts. Lower narrows the image to save bits. */ \
  X(layer12_intensity_price, 1.2F) \
  /* Smooths the mask that noise is shaped to within a subband. Lower follows it closer, and clips more. */ \
  X(layer12_shaping_damping, 0.005F) \
  /* Noise is not shaped by a quantiser of fewer levels than this, which the shaped noise would overload. */ \
  X(layer12_shaping_steps, 5.0F) \
  /* The price of a wrong short-term energy against that of noise, for each subband from the bottom. Higher */ \
  /* steadies the envelope and adds noise. A slot passes this share of the error on to the next. */ \
  X(layer12_energy_price, 0.5F) \
  X(layer12_energy_memory, 0.78F) \
  /* Bits that a frame must gain to leave the last frame's intensity bound. */ \
  X(layer12_hysteresis_bits, 30.0F)
// clang-format on

namespace sone::mpa::layer12 {

struct OwnConstants {
  SONE_LAYER12_CONSTANTS(SONE_DECLARE_CONSTANT)
};

struct Tuning : search::Tuning, OwnConstants {};

}  // namespace sone::mpa::layer12
