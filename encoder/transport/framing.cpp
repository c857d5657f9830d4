#include "encoder/transport/framing.h"

#include <algorithm>

#include "codec/aac/layout.h"
#include "codec/bits/bit_counter.h"
#include "codec/container/adts.h"
#include "codec/container/latm.h"
#include "codec/container/loas.h"
#include "codec/format.h"
#include "encoder/chain/settings.h"

namespace sone::transport {
namespace {

using namespace container;

/// A receiver that tunes in to LOAS waits this many frames at most; each repetition costs about six bytes.
constexpr int kLoasFramesPerConfig = 8;

int adts_framing_bytes(const aac::AudioSpecificConfig& stream, int blocks, bool has_crc) {
  BitCounter program;
  if (!adts_can_name_channels(stream)) {
    program.write(static_cast<int>(aac::ElementId::pce), 3);
    aac::write_program_config(program, aac::program_of(stream), 0);
  }
  return adts_overhead_bytes(blocks, has_crc) + static_cast<int>(program.position() / 8);
}

/// The largest block whose AudioMuxElement has at most `element_bytes`.
int block_bytes_within(int element_bytes, const EncoderConfig& config, const aac::AudioSpecificConfig& stream) {
  const auto framing_bytes = [&](int block_bytes) { return most_latm_framing_bytes(config, stream, block_bytes); };
  int block_bytes = std::max(0, element_bytes - framing_bytes(element_bytes));
  // A shorter block may have a shorter length field, which leaves a byte over.
  if (block_bytes + 1 + framing_bytes(block_bytes + 1) <= element_bytes) ++block_bytes;
  return block_bytes;
}

int loas_header_bytes(const EncoderConfig& config) {
  return config.container == Container::latm ? kLoasHeaderBytes : 0;
}

bool has_adts_packets(const EncoderConfig& config) {
  return config.container == Container::adts && config.aac.framed_packets;
}

/// The largest block that keeps an Encoder's packet within `config.max_packet_bytes`.
int block_bytes_within_cap(const EncoderConfig& config, const aac::AudioSpecificConfig& stream) {
  const int cap = config.max_packet_bytes;
  if (has_latm_packets(config)) return block_bytes_within(cap - loas_header_bytes(config), config, stream);
  if (!has_adts_packets(config)) return cap;
  const int blocks = config.aac.blocks_per_frame;
  return std::max(0, cap - adts_framing_bytes(stream, blocks, config.crc)) / blocks;
}

int mean_latm_framing_bits(const EncoderConfig& config, const aac::AudioSpecificConfig& stream) {
  const auto packet_bytes =
      static_cast<int>(int64_t{config.bitrate_bps} * stream.frame_length / stream.sample_rate_hz / 8);
  const int block_bytes = block_bytes_within(packet_bytes, config, stream);
  const std::optional<int> period = latm_config_period(config);
  if (config.container != Container::latm && period.value_or(1) == 1) {
    return 8 * std::max(packet_bytes - block_bytes, most_latm_framing_bytes(config, stream, block_bytes));
  }
  const int flag_and_padding_bytes = 1;
  return 8 * (loas_header_bytes(config) + flag_and_padding_bytes + latm_length_bytes(block_bytes)) +
         stream_mux_config_bits(stream, config.aac.latm_version_1) / *period;
}

}  // namespace

int framing_bits_per_packet(const EncoderConfig& config, const aac::AudioSpecificConfig& stream) {
  if (config.container == Container::adts) {
    return 8 * adts_framing_bytes(stream, config.aac.blocks_per_frame, config.crc) / config.aac.blocks_per_frame;
  }
  const bool is_latm = config.container == Container::latm || is_latm_without_loas(config.container);
  return is_latm ? mean_latm_framing_bits(config, stream) : 0;
}

int max_block_bytes(const EncoderConfig& config, const aac::AudioSpecificConfig& stream) {
  int most = aac::kMaxBitsPerChannel / 8 * aac::considered_channels(stream);
  if (config.container == Container::adts) {
    most = std::min(most, kMaxAdtsFrameBytes - adts_framing_bytes(stream, 1, config.crc));
  } else if (config.container == Container::latm) {
    most = std::min(most, block_bytes_within(kMaxLoasElementBytes, config, stream));
  }
  return config.max_packet_bytes == 0 ? most : std::min(most, block_bytes_within_cap(config, stream));
}

int packet_bytes_for_block(const EncoderConfig& config, const aac::AudioSpecificConfig& stream, int block_bytes) {
  if (has_latm_packets(config))
    return loas_header_bytes(config) + block_bytes + most_latm_framing_bytes(config, stream, block_bytes);
  if (!has_adts_packets(config)) return block_bytes;
  const int blocks = config.aac.blocks_per_frame;
  return blocks * block_bytes + adts_framing_bytes(stream, blocks, config.crc);
}

bool has_latm_packets(const EncoderConfig& config) {
  return is_latm_without_loas(config.container) || (config.container == Container::latm && config.aac.framed_packets);
}

std::optional<int> latm_config_period(const EncoderConfig& config) {
  if (config.container == Container::latm_out_of_band) return std::nullopt;
  if (config.aac.latm_config_period > 0) return config.aac.latm_config_period;
  // A link that carries packets may lose any of them, so each must stand alone.
  return config.container == Container::latm ? kLoasFramesPerConfig : 1;
}

int most_latm_framing_bytes(const EncoderConfig& config, const aac::AudioSpecificConfig& stream, int block_bytes) {
  const int flag_and_config_bits =
      latm_config_period(config) ? 1 + stream_mux_config_bits(stream, config.aac.latm_version_1) : 0;
  return (flag_and_config_bits + 7) / 8 + latm_length_bytes(block_bytes);
}

int sbr_header_period(const EncoderConfig& config) {
  constexpr double kLongestWaitSeconds = 0.15;  // a header and the values that cannot refer back cost bits
  return std::max(1, static_cast<int>(kLongestWaitSeconds * core_rate_hz(config) / core_frame_length(config)));
}

int least_frames(const EncoderConfig& config) {
  if (config.live) return 1;
  return config.container == Container::latm ? 3 : config.container == Container::mpa ? 2 : 1;
}

int buffer_fullness(const Packet& packet, int considered_channels, int variable_rate) {
  if (!packet.reservoir_bits) return variable_rate;
  return std::clamp(*packet.reservoir_bits / considered_channels / 32, 0, variable_rate - 1);
}

}  // namespace sone::transport
