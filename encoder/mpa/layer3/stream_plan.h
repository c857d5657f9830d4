// A Layer III stream's settings, checked and resolved.
#pragma once

#include <cstdint>
#include <vector>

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

  bool is_constant() const { return config.rate_mode == RateMode::constant; }
  bool allows_mid_side() const { return header.mode == Mode::joint_stereo && config.tools.mid_side; }
  bool allows_intensity() const;
  int frames_per_segment() const;

  /// What a frame leaves for main data at the constant or average bitrate.
  int allowance_bits(int64_t frame) const;
  /// The most main data that one frame can have.
  int max_main_data_bits() const;
  /// That of frames at the constant or average bitrate.
  int reservoir_capacity_bits() const;
  search::BufferModel buffer_model(int64_t first_frame, bool is_last) const;
};

/// How far back the main data of a frame of this size may begin (2.4.3.4.4).
int reservoir_capacity_bytes(const Header& header, int frame_bytes);

Result<StreamPlan> plan_stream(const EncoderConfig& config, const Tuning& tuning);

}  // namespace sone::mpa::layer3
