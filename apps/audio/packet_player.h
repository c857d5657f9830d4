#pragma once

#include <optional>
#include <vector>

#include "apps/audio/media_module.h"
#include "codec/container/bytes.h"

namespace sone::app {

/// Gives the packets of MPEG audio and AAC in other containers to sone's own decoder.
class PacketPlayer {
 public:
  PacketPlayer(Payload payload, const DecoderConfig& config);

  /// The samples last until the next call. There may be none. It fails only if the stream cannot be decoded at all.
  Result<PcmBlock> play(const MediaPiece& piece, Damage& damage);
  /// Once a packet has given samples.
  Codec codec() const { return codec_; }

 private:
  Status configure(const MediaPiece& piece);
  Status decode_mpeg_audio(container::Bytes packet, Damage& damage);
  Status decode_framed(container::Bytes packet, Damage& damage);
  Status decode(container::Bytes bytes, Damage& damage);

  Payload payload_;
  DecoderConfig config_;
  std::optional<PacketDecoder> decoder_;
  std::vector<uint8_t> audio_specific_config_;
  bool is_framed_ = false;        // by ADTS or LOAS, whose frames need not end with a packet
  std::vector<uint8_t> pending_;  // of such a frame
  int64_t samples_to_drop_ = 0;

  Codec codec_ = Codec::aac;
  PcmFormat format_;
  std::vector<float> pcm_;
};

}  // namespace sone::app
