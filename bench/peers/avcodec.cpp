extern "C" {
#include <libavcodec/avcodec.h>
}

#include <memory>

#include "bench/peers/contestant.h"

namespace sone::bench {
namespace {

template <typename T, void (*kFree)(T**)>
using Owned = std::unique_ptr<T, decltype([](T* object) { kFree(&object); })>;

size_t decode(std::span<const uint8_t> stream, Codec codec) {
  const AVCodec* const kind = avcodec_find_decoder_by_name(codec == Codec::mp2   ? "mp2float"
                                                           : codec == Codec::mp3 ? "mp3float"
                                                                                 : "aac");
  const Owned<AVCodecContext, avcodec_free_context> decoder(avcodec_alloc_context3(kind));
  require(avcodec_open2(decoder.get(), kind, nullptr) == 0, "avcodec_open2");
  const std::unique_ptr<AVCodecParserContext, decltype(&av_parser_close)> parser(av_parser_init(kind->id),
                                                                                 av_parser_close);
  const Owned<AVPacket, av_packet_free> packet(av_packet_alloc());
  const Owned<AVFrame, av_frame_free> frame(av_frame_alloc());

  size_t samples = 0;
  // It reads past what it is given, so the last few bytes serve as padding.
  for (const size_t padding = AV_INPUT_BUFFER_PADDING_SIZE; stream.size() > padding;) {
    stream =
        stream.subspan(av_parser_parse2(parser.get(), decoder.get(), &packet->data, &packet->size, stream.data(),
                                        static_cast<int>(stream.size() - padding), AV_NOPTS_VALUE, AV_NOPTS_VALUE, 0));
    if (packet->size == 0) continue;
    require(avcodec_send_packet(decoder.get(), packet.get()) == 0, "avcodec_send_packet");
    while (avcodec_receive_frame(decoder.get(), frame.get()) == 0) samples += frame->nb_samples;
  }
  return samples;
}

const bool kEntered =
    enter({"libavcodec", {}, nullptr, {Codec::mp2, Codec::mp3, Codec::aac, Codec::he_aac, Codec::he_aac_v2}, decode});

}  // namespace
}  // namespace sone::bench
