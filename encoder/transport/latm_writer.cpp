#include "encoder/transport/latm_writer.h"

#include "codec/aac/layout.h"
#include "codec/container/latm.h"
#include "encoder/transport/framing.h"

namespace sone::transport {

LatmWriter::LatmWriter(const EncoderConfig& config, const aac::AudioSpecificConfig& stream)
    : stream_(stream),
      considered_channels_(aac::considered_channels(stream)),
      config_period_(latm_config_period(config)),
      wants_version_1_(config.aac.latm_version_1) {
  const int block_bytes = max_block_bytes(config, stream);
  element_.reserve(block_bytes + most_latm_framing_bytes(config, stream, block_bytes));
}

container::Bytes LatmWriter::write(const Packet& packet) {
  element_.clear();
  if (config_period_) {
    const bool use_same_stream_mux = elements_until_config_ > 0;
    element_.write_flag(use_same_stream_mux);
    if (!use_same_stream_mux) {
      const int fullness = wants_version_1_
                               ? container::kLatmVariableRate
                               : buffer_fullness(packet, considered_channels_, container::kLatmVariableRate);
      container::write_stream_mux_config(element_, stream_, fullness, wants_version_1_);
      elements_until_config_ = *config_period_;
    }
    --elements_until_config_;
  }
  container::write_latm_payload(element_, packet.bytes);
  return element_.bytes();
}

}  // namespace sone::transport
