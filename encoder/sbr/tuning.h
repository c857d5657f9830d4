// The fitted constants of the SBR encoder. Those that follow the bitrate hold at 20 kbit/s a channel.
#pragma once

// clang-format off
#define SONE_SBR_CONSTANTS(X) \
  /* Where the core ends, and the power of the bitrate that moves it. Higher trades noise for true partials. */ \
  X(sbr_crossover_hz, 6500.0F) \
  X(sbr_crossover_growth, 0.8F) \
  /* Where the replicated band ends, likewise. Higher spends bits on what few can hear. */ \
  X(sbr_stop_hz, 16500.0F) \
  X(sbr_stop_growth, 0.3F) \
  /* How far the core reaches past the crossover, in QMF bands, to fill the skirt of the decoder's last one. */ \
  X(sbr_core_overlap, 0.0F) \
  /* The bits that a level error of 3 dB over one Bark and one time slot is worth, and its power of the bitrate. */ \
  X(sbr_precision_bits, 2.0F) \
  X(sbr_precision_growth, 1.0F) \
  /* What the grid search counts of that. Higher follows the level in more envelopes. */ \
  X(sbr_timing_share, 0.5F) \
  /* What an envelope value is expected to cost, in bits. */ \
  X(sbr_value_bits, 3.0F) \
  /* The share of a patch's course in time that noise and the core's coding are expected to flatten. */ \
  X(sbr_patch_blur, 0.5F) \
  /* A band is not heard this far below the frame's mean subband energy, in dB. */ \
  X(sbr_masked_db, 45.0F) \
  /* A rise in level of this many dB starts a transient envelope, which gets no noise. */ \
  X(sbr_transient_db, 9.0F) \
  /* The share of the last frame in a band's tonality. Higher is steadier and later. */ \
  X(sbr_tonality_memory, 0.5F) \
  /* The tonal share that the core's coding adds to a patch, by dropping its weak lines. */ \
  X(sbr_core_tonality, 0.1F) \
  /* Tonal shares below this are not told apart. */ \
  X(sbr_least_tonality, 0.1F) \
  /* A patch may be this much more tonal than the original before it is whitened, and each stronger mode, in dB. */ \
  X(sbr_whitening_db, 5.0F) \
  X(sbr_whitening_step_db, 6.0F) \
  /* The share of a fully whitened patch's energy that the synthesis bank loses. */ \
  X(sbr_whitening_loss, 0.35F) \
  /* The limits of added noise, as a share of a band's energy. */ \
  X(sbr_least_noise, 0.05F) \
  X(sbr_most_noise, 0.6F) \
  /* The bits that an error of one step in a noise floor is worth. */ \
  X(sbr_noise_precision_bits, 1.0F) \
  /* A sinusoid is added where the original's tone is this far above the noise, and above the patch's, in dB. */ \
  X(sbr_sine_db, 13.0F) \
  X(sbr_sine_lead_db, 10.0F) \
  X(sbr_x_scale, 2.0F) X(sbr_x_amp, 1.0F) X(sbr_x_noise_bands, 2.0F) X(sbr_x_lim, 2.0F) X(sbr_x_limbands, 2.0F) X(sbr_x_interpol, 1.0F) X(sbr_x_smooth, 1.0F) X(sbr_x_gain, 1.0F)
// clang-format on
