#include "encoder/transport/packager.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "codec/container/adts.h"
#include "codec/container/latm.h"
#include "codec/container/loas.h"
#include "encoder/transport/containers.h"
#include "encoder/transport/framing.h"

namespace sone::transport {

Packager::Packager(const EncoderConfig& config, const EncoderInfo& info)
    : has_loas_(config.container == Container::latm) {
  if (config.codec == Codec::mp3 && config.container == Container::raw) info_frame_.emplace(config, info);
  if (has_latm_packets(config)) {
    const aac::AudioSpecificConfig stream = *aac::read_audio_specific_config(info.audio_specific_config);
    latm_.emplace(config, stream);
    container::write_stream_mux_config(stream_mux_config_, stream, container::kLatmVariableRate,
                                       config.aac.latm_version_1);
    if (has_loas_) frame_.reserve(container::kLoasHeaderBytes + container::kMaxLoasElementBytes);
  } else if (config.aac.framed_packets &&
             (config.container == Container::adts || config.container == Container::adif)) {
    muxer_ = std::move(*make_muxer(config, info, output_));
    // A channel's share of a block, and one more for ADIF's header.
    const size_t most_bytes =
        std::max(container::kMaxAdtsFrameBytes, (config.format.channels + 2) * aac::kMaxBitsPerChannel / 8);
    output_.reserve(most_bytes);
    frame_.reserve(most_bytes);
  }
}

std::optional<Packet> Packager::package(Packet packet) {
  if (info_frame_) info_frame_->add(packet.bytes);
  if (latm_) return wrap_in_latm(packet);
  if (!muxer_) return packet;
  if (!first_block_) first_block_ = packet;
  return take_muxed(muxer_->write(packet));
}

std::optional<Packet> Packager::finish() { return muxer_ ? take_muxed(muxer_->finish()) : std::nullopt; }

Packet Packager::wrap_in_latm(Packet packet) {
  const int64_t frame = next_frame_++;
  if (frame >= join_frames_.first && frame <= join_frames_.last) latm_->repeat_config();
  packet.is_join_point = packet.is_join_point && latm_->next_stands_alone();
  packet.bytes = latm_->write(packet);
  if (!has_loas_) return packet;
  frame_.clear();
  frame_.append(container::loas_header(packet.bytes.size()));
  frame_.append(packet.bytes);
  packet.bytes = frame_.bytes();
  return packet;
}

std::optional<Packet> Packager::take_muxed([[maybe_unused]] const Status& muxed) {
  frame_.clear();
  [[maybe_unused]] const Status flushed = output_.flush();
  assert(muxed && flushed);  // the rate control keeps each block within what its container takes
  if (frame_.size() == 0) return std::nullopt;
  Packet packet = std::exchange(first_block_, std::nullopt).value_or(Packet());
  packet.bytes = frame_.bytes();
  return packet;
}

Status Packager::write(std::span<const uint8_t> bytes) {
  frame_.append(bytes);
  return {};
}

std::vector<uint8_t> Packager::info_frame(int64_t input_samples) {
  const container::Bytes frame = info_frame_ ? info_frame_->build(input_samples) : container::Bytes();
  return {frame.begin(), frame.end()};
}

}  // namespace sone::transport
