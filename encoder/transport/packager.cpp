#include "encoder/transport/packager.h"

#include "codec/container/latm.h"
#include "codec/format.h"

namespace sone::transport {

Packager::Packager(const EncoderConfig& config, const EncoderInfo& info) {
  if (config.codec == Codec::mp3 && config.container == Container::raw) info_frame_.emplace(config, info);
  if (!is_latm_without_loas(config.container)) return;
  const aac::AudioSpecificConfig stream = *aac::read_audio_specific_config(info.audio_specific_config);
  latm_.emplace(config, stream);
  container::write_stream_mux_config(stream_mux_config_, stream, container::kLatmVariableRate);
}

Packet Packager::package(Packet packet) {
  if (info_frame_) info_frame_->add(packet.bytes);
  if (latm_) packet.bytes = latm_->write(packet);
  return packet;
}

std::vector<uint8_t> Packager::info_frame(int64_t input_samples) {
  const container::Bytes frame = info_frame_ ? info_frame_->build(input_samples) : container::Bytes();
  return {frame.begin(), frame.end()};
}

}  // namespace sone::transport
