// Objects of the C API that close themselves, and short ways to drive them.
#pragma once

#include <memory>
#include <vector>

#include "sone/sone.h"
#include "tests/support/catch.h"
#include "tests/support/streams.h"

namespace sone::test {

template <typename Object>
using Handle = std::unique_ptr<Object, void (*)(Object*)>;

/// Calls open(arguments..., &object, &error), which must succeed.
template <typename Object, typename Open, typename... Arguments>
Handle<Object> opened(void (*close)(Object*), Open open, Arguments... arguments) {
  Object* object = nullptr;
  sone_error error{};
  if (open(arguments..., &object, &error) != SONE_OK) FAIL(error.message);
  return {object, close};
}

/// The counterpart of quick_config().
inline sone_encoder_config quick_c_config(Codec codec, Container container) {
  sone_encoder_config config = sone_default_encoder_config();
  config.format = {44100, 2, 0};
  config.codec = static_cast<int>(codec);
  config.container = static_cast<int>(container);
  config.rate_mode = SONE_CONSTANT_BITRATE;
  config.bitrate_bps = quick_config(codec, container).bitrate_bps;
  config.effort = SONE_FAST;
  return config;
}

inline Handle<sone_encoder> packet_encoder(const sone_encoder_config& config) {
  return opened(sone_encoder_close, sone_encoder_open_packets, &config);
}

inline std::vector<Stream> take_packets(sone_encoder* encoder) {
  std::vector<Stream> packets;
  for (sone_packet packet; sone_encoder_next_packet(encoder, &packet, nullptr) == SONE_OK && packet.size > 0;) {
    packets.emplace_back(packet.bytes, packet.bytes + packet.size);
  }
  return packets;
}

inline void append(std::vector<float>& pcm, const sone_block& block) {
  pcm.insert(pcm.end(), block.pcm, block.pcm + block.samples * block.format.channels);
}

}  // namespace sone::test
