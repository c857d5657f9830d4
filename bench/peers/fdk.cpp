#include <fdk-aac/aacdecoder_lib.h>
#include <fdk-aac/aacenc_lib.h>

#include <array>
#include <memory>
#include <optional>

#include "bench/peers/contestant.h"

namespace sone::bench {
namespace {

using Encoder = std::unique_ptr<AACENCODER, decltype([](HANDLE_AACENCODER encoder) { aacEncClose(&encoder); })>;

AUDIO_OBJECT_TYPE object_type_of(Codec codec) {
  if (is_low_delay(codec)) return codec == Codec::aac_ld ? AOT_ER_AAC_LD : AOT_ER_AAC_ELD;
  return codec == Codec::aac ? AOT_AAC_LC : codec == Codec::he_aac ? AOT_SBR : AOT_PS;
}

TRANSPORT_TYPE transport_of(Codec codec) { return is_low_delay(codec) ? TT_MP4_LOAS : TT_MP4_ADTS; }

Encoder open_encoder(Job job) {
  HANDLE_AACENCODER handle = nullptr;
  require(aacEncOpen(&handle, 0, kChannels) == AACENC_OK, "aacEncOpen");
  aacEncoder_SetParam(handle, AACENC_AOT, object_type_of(job.codec));
  aacEncoder_SetParam(handle, AACENC_SBR_MODE, 0);  // concerns only AAC-ELD
  aacEncoder_SetParam(handle, AACENC_SAMPLERATE, kRateHz);
  aacEncoder_SetParam(handle, AACENC_CHANNELMODE, MODE_2);
  aacEncoder_SetParam(handle, AACENC_BITRATE, job.bitrate_bps);
  aacEncoder_SetParam(handle, AACENC_TRANSMUX, transport_of(job.codec));
  aacEncoder_SetParam(handle, AACENC_AFTERBURNER, 1);
  return Encoder(handle);
}

using FrameBuffer = std::array<uint8_t, 8192>;

/// One call of the library, which takes a frame at most. No samples drain it. Nothing is returned once it is dry.
std::optional<AACENC_OutArgs> offer(HANDLE_AACENCODER encoder, std::span<const int16_t> samples, FrameBuffer& frame) {
  void* in = const_cast<int16_t*>(samples.data());
  void* out = frame.data();
  INT in_kind = IN_AUDIO_DATA, in_bytes = static_cast<INT>(samples.size_bytes()), in_width = sizeof(int16_t);
  INT out_kind = OUT_BITSTREAM_DATA, out_bytes = static_cast<INT>(frame.size()), out_width = 1;
  const AACENC_BufDesc input{1, &in, &in_kind, &in_bytes, &in_width};
  const AACENC_BufDesc output{1, &out, &out_kind, &out_bytes, &out_width};
  const AACENC_InArgs offered{samples.empty() ? -1 : static_cast<INT>(samples.size()), 0};
  AACENC_OutArgs done{};
  const AACENC_ERROR result = aacEncEncode(encoder, &input, &output, &offered, &done);
  if (result == AACENC_ENCODE_EOF) return std::nullopt;
  require(result == AACENC_OK, "aacEncEncode");
  return done;
}

Bytes encode(const Music& music, Job job) {
  const Encoder encoder = open_encoder(job);
  Bytes stream;
  FrameBuffer frame;
  std::span<const int16_t> rest = music.shorts;
  while (const std::optional<AACENC_OutArgs> done = offer(encoder.get(), rest, frame)) {
    if (!rest.empty()) rest = rest.subspan(done->numInSamples);
    stream.insert(stream.end(), frame.begin(), frame.begin() + done->numOutBytes);
  }
  return stream;
}

FrameCoder start_live(const Music& music, Job job) {
  const size_t values = kChannels * frame_samples(job.codec);
  return [&music, values, encoder = std::shared_ptr(open_encoder(job))](size_t frame) -> size_t {
    FrameBuffer packet;
    return offer(encoder.get(), std::span(music.shorts).subspan(frame * values, values), packet).value().numOutBytes;
  };
}

size_t decode(std::span<const uint8_t> stream, Codec codec) {
  const std::unique_ptr<AAC_DECODER_INSTANCE, decltype(&aacDecoder_Close)> decoder(
      aacDecoder_Open(transport_of(codec), 1), aacDecoder_Close);
  aacDecoder_SetParam(decoder.get(), AAC_PCM_LIMITER_ENABLE, 0);
  std::vector<INT_PCM> pcm(8 * 2048);
  size_t samples = 0;
  auto* bytes = const_cast<uint8_t*>(stream.data());
  const auto size = static_cast<UINT>(stream.size());
  for (UINT unread = size; unread > 0;) {
    aacDecoder_Fill(decoder.get(), &bytes, &size, &unread);
    while (aacDecoder_DecodeFrame(decoder.get(), pcm.data(), static_cast<INT>(pcm.size()), 0) == AAC_DEC_OK)
      samples += aacDecoder_GetStreamInfo(decoder.get())->frameSize;
  }
  return samples;
}

const std::vector<Codec> kCodecs = {Codec::aac, Codec::he_aac, Codec::he_aac_v2, Codec::aac_ld, Codec::aac_eld};
const bool kEntered = enter({"fdk-aac", kCodecs, encode, kCodecs, decode, start_live});

}  // namespace
}  // namespace sone::bench
