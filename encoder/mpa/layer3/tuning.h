// The fitted constants of the Layer III encoder.
#pragma once

#include "encoder/search/tuning.h"

// clang-format off
#define SONE_MP3_CONSTANTS(X) \
  /* Other block types are tried when the temporal weight falls by this factor. Lower finds more and is slower. */ \
  X(mp3_transient_gate, 2.8F) \
  /* What short blocks, and start and stop blocks, add to their estimated cost, as a share of it. */ \
  X(mp3_short_surcharge, 0.0F) \
  X(mp3_transition_surcharge, 0.03F) \
  /* Scales the weight of mid and side. Higher guards against noise that appears where the sound is not. */ \
  X(mp3_mid_side_weight, 1.0F) \
  /* Bits that a granule must gain to leave the last frame's stereo mode. */ \
  X(mp3_stereo_hysteresis_bits, 20.0F) \
  /* The share of intensity stereo's waveform error that counts. Lower narrows the image to save bits. */ \
  X(mp3_intensity_price, 1.6F) \
  X(mp3_intensity_start_hz, 4000.0F) \
  /* What a band is charged for wanting another Huffman table than its region has. */ \
  X(mp3_table_change_bits, 8.0F) \
  /* The fastest effort takes log2(1 + this * mean^2) / 2 bits for a line of a piece with that mean magnitude. */ \
  X(mp3_bit_estimate, 12.0F)
// clang-format on

namespace sone::mpa::layer3 {

struct OwnConstants {
  SONE_MP3_CONSTANTS(SONE_DECLARE_CONSTANT)
};

struct Tuning : search::Tuning, OwnConstants {};

}  // namespace sone::mpa::layer3
