// The fitted constants of the AAC encoder.
#pragma once

#include "encoder/search/tuning.h"

// clang-format off
#define SONE_AAC_CONSTANTS(X) \
  /* Short windows are tried when the temporal weight falls by this factor. Lower finds more and is slower. */ \
  X(aac_transient_gate, 3.0F) \
  /* The share of their estimated cost that short windows are let off. More trades bits for less pre-echo. */ \
  X(aac_short_discount, 0.0F) \
  /* The side information of one more window group, in bits a channel. */ \
  X(aac_group_bits, 12.0F) \
  /* Temporal noise shaping must save this many bits a channel beyond its own. */ \
  X(aac_tns_margin_bits, 12.0F) \
  /* It is not tried below this prediction gain, and trailing coefficients smaller than this are left out. */ \
  X(aac_tns_least_gain, 1.22F) \
  X(aac_tns_least_reflection, 0.12F) \
  /* Smooths the shape that it gives the noise: 0 follows the signal's envelope as closely as the order allows. */ \
  X(aac_tns_damping, 0.04F) \
  X(aac_tns_start_hz, 1400.0F) \
  /* AAC-LD ends a window with a low overlap if the temporal weight falls by this factor in it. Lower trades bits for less */ \
  /* pre-echo. */ \
  X(aac_low_overlap_gate, 4.0F) \
  /* Substituted noise counts as this share of the band's energy in error, if the band was noise. */ \
  X(aac_noise_price, 0.9F) \
  /* What two coherent channels add to that, as their noises will not be. */ \
  X(aac_noise_coherence_price, 0.6F) \
  /* What two incoherent channels add if they are to share one noise. Lower narrows the image to save bits. */ \
  X(aac_shared_noise_price, 1.4F) \
  X(aac_noise_start_hz, 3000.0F) \
  /* How much intensity stereo's waveform error counts. Lower narrows the image to save bits. */ \
  X(aac_intensity_price, 1.26F) \
  X(aac_intensity_start_hz, 1500.0F) \
  /* Scales the weight of mid and side. Higher guards against noise that appears where the sound is not. */ \
  X(aac_mid_side_weight, 0.95F) \
  /* Against flicker: the bits that a band must gain to leave the last frame's stereo mode, and what is left of its */ \
  /* weight if it was dropped in that frame, or of its price for substitution if it was noise. */ \
  X(aac_hysteresis_bits, 1.5F) \
  X(aac_drop_memory, 0.9F) \
  X(aac_noise_memory, 0.82F) \
  /* How many times dearer noise is in a band that was dropped, and the rise in energy that rules it out. Stricter */ \
  /* values cost bits and make decoders agree more closely. */ \
  X(aac_noise_entry_price, 2.0F) \
  X(aac_noise_burst, 2.5F) \
  /* Kaiser-Bessel windows must save this many bits a channel over sine windows. */ \
  X(aac_kbd_margin_bits, 10.0F) \
  /* Effort::fast: the gate that alone decides on short windows; its step and rounding; and how far, in lines times */ \
  /* steps squared, a band may be from the scalefactor before it and still keep it. */ \
  X(aac_quick_transient_gate, 4.0F) \
  X(aac_quick_step_bias, 0.0F) \
  X(aac_quick_rounding_offset, 0.39F) \
  X(aac_quick_stickiness, 120.0F) \
  /* Effort::fast keeps a choice of stereo modes for this many long windows. More is faster and follows less. */ \
  X(aac_quick_stereo_frames, 3.0F)
// clang-format on

namespace sone::aac {

struct OwnConstants {
  SONE_AAC_CONSTANTS(SONE_DECLARE_CONSTANT)
};

struct Tuning : search::Tuning, OwnConstants {};

}  // namespace sone::aac
