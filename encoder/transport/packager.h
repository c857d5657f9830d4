#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "encoder/transport/info_frame_builder.h"
#include "encoder/transport/latm_writer.h"
#include "encoder/transport/muxer.h"
#include "sone/encoder.h"

namespace sone::transport {

/// The container's share in an Encoder, whose packets go to no sink: it wraps them in LATM, frames them on request,
/// and watches bare MP3 frames for their info frame.
class Packager : private ByteSink {
 public:
  Packager(const EncoderConfig& config, const EncoderInfo& info);
  Packager(const Packager&) = delete;
  Packager& operator=(const Packager&) = delete;

  /// Takes every packet, in order. The result lasts until the next call, or as long as `packet`. There is none while
  /// an ADTS frame waits for more blocks.
  std::optional<Packet> package(Packet packet);
  /// After the last packet: the ADTS frame that was still waiting, if any.
  std::optional<Packet> finish();
  /// Gives that frame's packet all that a decoder needs of the container.
  void prepare_join_point(int64_t frame) {
    join_frames_ = {next_frame_ <= join_frames_.last ? join_frames_.first : frame, frame};
  }

  // As those of Encoder.
  std::vector<uint8_t> info_frame(int64_t input_samples);
  std::span<const uint8_t> stream_mux_config() const { return stream_mux_config_.bytes(); }

 private:
  /// The frames from the first to the last join point that has been requested and is still to come.
  struct Frames {
    int64_t first = -1;
    int64_t last = -1;
  };

  Packet wrap_in_latm(Packet packet);
  std::optional<Packet> take_muxed(const Status& muxed);
  /// Collects what the muxer writes.
  Status write(std::span<const uint8_t> bytes) override;

  std::optional<InfoFrameBuilder> info_frame_;
  std::optional<LatmWriter> latm_;
  BitWriter stream_mux_config_;
  bool has_loas_;
  int64_t next_frame_ = 0;
  Frames join_frames_;

  // For ADTS and ADIF.
  Output output_{*this};
  std::unique_ptr<Muxer> muxer_;
  std::optional<Packet> first_block_;  // of the frame that the muxer is filling
  container::ByteWriter frame_;
};

}  // namespace sone::transport
