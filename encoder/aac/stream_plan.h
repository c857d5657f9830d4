// An AAC stream's settings, checked and resolved. For HE-AAC they are those of the core.
#pragma once

#include <cstdint>

#include "codec/aac/config.h"
#include "codec/aac/layout.h"
#include "encoder/aac/tuning.h"
#include "encoder/search/rate_control.h"
#include "sone/encoder_config.h"

namespace sone::aac {

struct StreamPlan {
  EncoderConfig config;
  Tuning tuning;
  AudioSpecificConfig stream;
  Layout layout;
  int bandwidth_hz = 0;
  int framing_bits = 0;    ///< What the container adds to each block.
  int max_block_bits = 0;  ///< A multiple of 8.
  /// The lambda of constant quality; otherwise a typical one for the bitrate, for decisions ahead of the rate control.
  float log2_lambda = 0;
  int least_extension_bits = 0;

  /// Takes the settings that a live stream may change, and resolves what follows from them. It allocates only for an
  /// error, and then changes nothing. `extension_bits` must fit in every block besides a silent core, as SBR data must.
  Status set_rate(const EncoderConfig& wanted, int extension_bits);

  bool is_low_delay() const { return aac::is_low_delay(stream.object_type); }
  /// Decoded samples of the core that precede its first input sample.
  int delay_samples() const { return stream.frame_length / (stream.object_type == ObjectType::eld ? 2 : 1); }
  /// What any block has left beyond a silent core and `extension_bits`.
  int spare_bits(int extension_bits) const;

  /// How many bands start below a frequency; at least one.
  int sfbs_below(const Bands& bands, double hz) const;
  /// How many bands an element may code.
  int coded_sfbs(const Bands& bands, ElementId element) const;

  /// The bits that a constant or average bitrate gives a block; a multiple of 8.
  int allowance_bits(int64_t frame) const;
  /// The size of the bit reservoir (ISO/IEC 13818-7, 8.2.2); a multiple of 8.
  int reservoir_capacity_bits() const;
  search::RateRule rate_rule() const;
  int frames_per_segment() const;
};

/// `extension_bits` is as for StreamPlan::set_rate(). Only AAC-ELD with SBR needs the header that it starts with.
Result<StreamPlan> plan_stream(const EncoderConfig& config, const Tuning& tuning, int extension_bits = 0,
                               const sbr::Header& sbr_header = {});

/// The most that a block of this layout takes if it codes nothing.
int silent_block_bits(const Layout& layout);

}  // namespace sone::aac
