#include "codec/container/muxer.h"

#include "codec/aac/layout.h"
#include "codec/container/adif.h"
#include "codec/container/adts.h"
#include "codec/container/latm.h"
#include "codec/container/mp4_muxer.h"
#include "codec/container/mpa_stream.h"
#include "codec/format.h"
#include "codec/status.h"

namespace sone::container {
namespace {

/// What the encoder will describe its core as, near enough to tell the size of a header.
aac::AudioSpecificConfig expected_core(const EncoderConfig& config) {
  aac::AudioSpecificConfig core;
  core.sample_rate_hz = config.format.sample_rate_hz / (has_sbr(config.codec) ? 2 : 1);
  aac::describe_channels(config.format.channels, config.format.channel_mask, core);
  if (config.aac.voice_over) aac::add_independent_coupling(core);
  return core;
}

}  // namespace

Status Output::flush() {
  if (pending_.size() == 0) return {};
  Status written = sink_->write(pending_.bytes());
  flushed_ += pending_.size();
  pending_.clear();
  return written;
}

Status Output::overwrite(uint64_t offset, Bytes bytes) {
  SONE_TRY(flush());
  return sink_->overwrite(offset, bytes);
}

Result<std::unique_ptr<Muxer>> make_muxer(const EncoderConfig& config, const EncoderInfo& info, Output& output) {
  if (is_mpa(config.codec)) return make_mpa_muxer(config, info, output);
  const auto stream = aac::read_audio_specific_config(info.audio_specific_config);
  SONE_TRY(stream);
  switch (config.container) {
    case Container::mp4:
      return make_mp4_muxer(config, info, output);
    case Container::adts:
      return make_adts_muxer(config, *stream, output);
    case Container::adif:
      return make_adif_muxer(config, *stream, output);
    case Container::latm:
      return make_latm_muxer(*stream, output);
    default:
      return invalid_argument("bare AAC packets do not make a stream; choose mp4, adts, adif or latm");
  }
}

int framing_bits_per_packet(const EncoderConfig& config) {
  if (config.container == Container::adts) {
    return 8 * adts_framing_bytes(expected_core(config), config.aac.blocks_per_frame, config.crc) /
           config.aac.blocks_per_frame;
  }
  if (config.container != Container::latm) return 0;
  const aac::AudioSpecificConfig core = expected_core(config);
  const int64_t packet_bits = int64_t{config.bitrate_bps} * core.frame_length / core.sample_rate_hz;
  return latm_framing_bits(core, static_cast<int>(packet_bits / 8));
}

std::optional<int> max_packet_bytes(const EncoderConfig& config) {
  if (config.container == Container::adts) {
    return kMaxAdtsFrameBytes - adts_framing_bytes(expected_core(config), 1, config.crc);
  }
  if (config.container == Container::latm) return max_latm_packet_bytes(expected_core(config));
  return std::nullopt;
}

}  // namespace sone::container
