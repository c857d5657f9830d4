// The fitted constants of the AAC encoder.
#pragma once

// clang-format off
#define SONE_AAC_CONSTANTS(X) \
  /* Short windows are tried when the mean exposure passes this. Lower finds more and is slower. */ \
  X(aac_transient_gate, 1.3F) \
  /* Short windows must cost less than this share of a long one. It pays for the start and stop windows too. */ \
  X(aac_short_share, 0.97F) \
  /* The side information of one more window group, in bits a channel. */ \
  X(aac_group_bits, 15.0F) \
  /* Temporal noise shaping must save this many bits a channel beyond its own. */ \
  X(aac_tns_margin_bits, 10.0F) \
  /* Flattens the shaping filter's peaks: 1 leaves them. */ \
  X(aac_tns_damping, 0.95F) \
  X(aac_tns_start_hz, 1400.0F) \
  /* Substituted noise counts as this share of the band's energy in error, if the band was noise. */ \
  X(aac_noise_price, 0.9F) \
  /* What a peaky band adds to that, and what two coherent channels add. */ \
  X(aac_noise_peak_price, 3.0F) \
  X(aac_noise_coherence_price, 1.0F) \
  X(aac_noise_start_hz, 3000.0F) \
  /* The share of intensity stereo's waveform error that counts. Lower narrows the image to save bits. */ \
  X(aac_intensity_price, 0.8F) \
  X(aac_intensity_start_hz, 4000.0F) \
  /* Scales the weight of mid and side. Higher guards against noise that appears where the sound is not. */ \
  X(aac_mid_side_weight, 1.0F) \
  /* Bits that a band must gain to leave the last frame's stereo mode, or to start or stop substituting noise. */ \
  X(aac_hysteresis_bits, 1.0F) \
  /* 0 for sine windows and 1 for Kaiser-Bessel. */ \
  X(aac_kbd, 0.0F)
// clang-format on
