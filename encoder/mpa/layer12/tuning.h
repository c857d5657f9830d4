// The fitted constants of the Layer I and II encoder.
#pragma once

// clang-format off
#define SONE_LAYER12_CONSTANTS(X) \
  /* Scales the price of lost energy. Higher keeps more subbands alive, each of them coarser. */ \
  X(layer12_hole_scale, 1.0F) \
  /* Tilts the weights towards high subbands, in dB per octave. */ \
  X(layer12_tilt_db, 0.0F) \
  /* The share of intensity stereo's waveform error that counts. Lower narrows the image to save bits. */ \
  X(layer12_intensity_price, 1.0F) \
  /* Bits that a frame must gain to leave the last frame's intensity bound. */ \
  X(layer12_hysteresis_bits, 30.0F)
// clang-format on
