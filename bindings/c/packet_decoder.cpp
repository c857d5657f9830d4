#include "bindings/c/boundary.h"
#include "bindings/c/config.h"

using namespace sone;
using namespace sone::capi;

struct sone_packet_decoder {
  PacketDecoder packets;
};

sone_status sone_packet_decoder_open(const uint8_t* audio_specific_config, size_t size,
                                     const sone_decoder_config* config, sone_packet_decoder** decoder,
                                     sone_error* error) {
  return open_handle(decoder, error, [&] {
    return new sone_packet_decoder{value_of(PacketDecoder::create({audio_specific_config, size}, from_c(config)))};
  });
}

sone_status sone_packet_decoder_open_latm(const uint8_t* stream_mux_config, size_t size,
                                          const sone_decoder_config* config, sone_packet_decoder** decoder,
                                          sone_error* error) {
  return open_handle(decoder, error, [&] {
    return new sone_packet_decoder{value_of(PacketDecoder::create_for_latm({stream_mux_config, size}, from_c(config)))};
  });
}

sone_status sone_packet_decoder_decode(sone_packet_decoder* decoder, const uint8_t* packet, size_t size,
                                       sone_block* block, sone_error* error) {
  *block = {};
  return guarded(error, [&] {
    if (packet == nullptr) {
      *block = to_c(decoder->packets.conceal(), /*concealed=*/true);
    } else {
      const DecodeStep step = value_of(decoder->packets.decode({packet, size}));
      *block = to_c(step.block, step.event == DecodeEvent::concealed);
    }
  });
}

sone_status sone_packet_decoder_conceal_before(sone_packet_decoder* decoder, const uint8_t* next_packet, size_t size,
                                               sone_block* block, sone_error* error) {
  *block = {};
  return guarded(error, [&] {
    *block = to_c(decoder->packets.conceal_before({next_packet, size}), /*concealed=*/true);
  });
}

const uint8_t* sone_packet_decoder_get_ancillary_data(const sone_packet_decoder* decoder, size_t* size) {
  *size = decoder->packets.ancillary_data().size();
  return decoder->packets.ancillary_data().data();
}

int sone_packet_decoder_get_codec(const sone_packet_decoder* decoder) {
  const std::optional<Codec> codec = decoder->packets.codec();
  return codec ? static_cast<int>(*codec) : -1;
}

sone_status sone_packet_decoder_reset(sone_packet_decoder* decoder, sone_error* error) {
  return guarded(error, [&] { decoder->packets.reset(); });
}

void sone_packet_decoder_close(sone_packet_decoder* decoder) { delete decoder; }
