#include "encoder/transport/framing.h"

#include <algorithm>

#include "codec/aac/layout.h"
#include "codec/bits/bit_counter.h"
#include "codec/container/adts.h"
#include "codec/container/latm.h"
#include "codec/container/loas.h"
#include "codec/format.h"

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
int block_bytes_within(int element_bytes, Container container, const aac::AudioSpecificConfig& stream) {
  const auto framing_bytes = [&](int block_bytes) { return most_latm_framing_bytes(container, stream, block_bytes); };
  int block_bytes = std::max(0, element_bytes - framing_bytes(element_bytes));
  // A shorter block may have a shorter length field, which leaves a byte over.
  if (block_bytes + 1 + framing_bytes(block_bytes + 1) <= element_bytes) ++block_bytes;
  return block_bytes;
}

int mean_latm_framing_bits(const EncoderConfig& config, const aac::AudioSpecificConfig& stream) {
  const auto packet_bytes =
      static_cast<int>(int64_t{config.bitrate_bps} * stream.frame_length / stream.sample_rate_hz / 8);
  const int block_bytes = block_bytes_within(packet_bytes, config.container, stream);
  if (config.container != Container::latm) {
    return 8 * std::max(packet_bytes - block_bytes, most_latm_framing_bytes(config.container, stream, block_bytes));
  }
  const int flag_and_padding_bytes = 1;
  return 8 * (kLoasHeaderBytes + flag_and_padding_bytes + latm_length_bytes(block_bytes)) +
         stream_mux_config_bits(stream) / kLoasFramesPerConfig;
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
    most = std::min(most, block_bytes_within(kMaxLoasElementBytes, config.container, stream));
  }
  const int cap = config.max_packet_bytes;
  if (cap == 0) return most;
  return std::min(most,
                  is_latm_without_loas(config.container) ? block_bytes_within(cap, config.container, stream) : cap);
}

int packet_bytes_for_block(const EncoderConfig& config, const aac::AudioSpecificConfig& stream, int block_bytes) {
  if (!is_latm_without_loas(config.container)) return block_bytes;
  return block_bytes + most_latm_framing_bytes(config.container, stream, block_bytes);
}

std::optional<int> latm_config_period(Container container) {
  if (container == Container::latm_out_of_band) return std::nullopt;
  // A link that carries packets may lose any of them, so each must stand alone.
  return container == Container::latm ? kLoasFramesPerConfig : 1;
}

int most_latm_framing_bytes(Container container, const aac::AudioSpecificConfig& stream, int block_bytes) {
  const int flag_and_config_bits = latm_config_period(container) ? 1 + stream_mux_config_bits(stream) : 0;
  return (flag_and_config_bits + 7) / 8 + latm_length_bytes(block_bytes);
}

int buffer_fullness(const Packet& packet, int considered_channels, int variable_rate) {
  if (!packet.reservoir_bits) return variable_rate;
  return std::clamp(*packet.reservoir_bits / considered_channels / 32, 0, variable_rate - 1);
}

}  // namespace sone::transport
