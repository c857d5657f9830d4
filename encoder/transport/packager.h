#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "encoder/transport/info_frame_builder.h"
#include "encoder/transport/latm_writer.h"
#include "sone/encoder.h"

namespace sone::transport {

/// The container's share in an Encoder, whose packets go to no muxer of sone's: it wraps them in LATM without LOAS,
/// and watches bare MP3 frames for their info frame.
class Packager {
 public:
  Packager(const EncoderConfig& config, const EncoderInfo& info);

  /// Takes every packet, in order. The result lasts until the next call, or as long as `packet`.
  Packet package(Packet packet);

  // As those of Encoder.
  std::vector<uint8_t> info_frame(int64_t input_samples);
  std::span<const uint8_t> stream_mux_config() const { return stream_mux_config_.bytes(); }

 private:
  std::optional<InfoFrameBuilder> info_frame_;
  std::optional<LatmWriter> latm_;
  BitWriter stream_mux_config_;
};

}  // namespace sone::transport
