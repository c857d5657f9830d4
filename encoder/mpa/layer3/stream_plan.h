// A Layer III stream's settings, checked and resolved.
#pragma once

#include <cstdint>

#include "encoder/mpa/layer3/tuning.h"
#include "encoder/mpa/stream_header.h"
#include "encoder/search/rate_control.h"

namespace sone::mpa::layer3 {

struct StreamPlan {
  EncoderConfig config;
  Tuning tuning;
  Header header;  ///< From stream_header().
  int bandwidth_hz = 0;
  /// The lambda of constant quality; otherwise that which music typically gets at the bitrate.
  float log2_lambda = 0;

  /// Takes the settings that a live stream may change. It allocates only for an error, and then changes nothing.
  Status set_rate(const EncoderConfig& wanted);

  bool is_constant() const { return config.rate_mode == RateMode::constant; }
  bool allows_mid_side() const { return header.mode == Mode::joint_stereo && config.tools.mid_side; }
  bool forces_mid_side() const { return allows_mid_side() && config.mpa.channel_mode == MpaChannelMode::mid_side; }
  bool allows_intensity() const;
  /// Whether noise is priced by its direction. The standard's models and the fastest effort do without.
  bool unmasks() const {
    return header.mode == Mode::joint_stereo && config.psy_model == PsyModel::sone && config.effort != Effort::fast;
  }
  int frames_per_segment() const;

  /// What a frame leaves for main data at the constant or average bitrate.
  int allowance_bits(int64_t frame) const;
  /// The most main data that one frame can have.
  int max_main_data_bits() const;
  /// How far back the main data of a frame of this size may begin (ISO/IEC 11172-3, 2.4.3.4.4).
  int max_main_data_begin(int frame_bytes) const;
  /// What the reservoir holds whatever the padding, with frames at the constant or average bitrate.
  int reservoir_capacity_bits() const;
  search::RateRule rate_rule() const;
};

/// A live stream's main data begins at most this many frames back, since those frames must wait for it.
inline constexpr int kLiveReservoirFrames = 1;

Result<StreamPlan> plan_stream(const EncoderConfig& config, const Tuning& tuning);

}  // namespace sone::mpa::layer3
