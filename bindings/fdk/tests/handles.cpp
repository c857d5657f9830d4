#include "bindings/fdk/tests/handles.h"

#include <stdexcept>
#include <string>

#include "sone/pcm.h"

namespace sone::test {
namespace {

void expect_ok(int result, const char* call) {
  if (result != 0) throw std::runtime_error(std::string(call) + " returned " + std::to_string(result));
}

}  // namespace

Pcm to_s16(std::span<const float> pcm) {
  Pcm integers(pcm.size());
  pcm_to_s16(pcm, integers);
  return integers;
}

std::vector<float> to_float(std::span<const int16_t> pcm) {
  std::vector<float> floats(pcm.size());
  pcm_from_s16(pcm, floats);
  return floats;
}

Bytes join(const std::vector<Bytes>& packets) {
  Bytes stream;
  for (const Bytes& packet : packets) stream.insert(stream.end(), packet.begin(), packet.end());
  return stream;
}

FdkEncoder::FdkEncoder(const Parameters& parameters) {
  expect_ok(aacEncOpen(&handle, 0, 0), "aacEncOpen");
  set(AACENC_SAMPLERATE, 44100);
  set(AACENC_CHANNELMODE, MODE_2);
  for (const auto& [id, value] : parameters) expect_ok(set(id, value), "aacEncoder_SetParam");
}

AACENC_InfoStruct FdkEncoder::info() const {
  AACENC_InfoStruct info;
  expect_ok(aacEncInfo(handle, &info), "aacEncInfo");
  return info;
}

Bytes FdkEncoder::description() const {
  const AACENC_InfoStruct found = info();
  return {found.confBuf, found.confBuf + found.confSize};
}

FdkEncoder::Call FdkEncoder::call(const int16_t* pcm, int values, int output_bytes) const {
  Bytes packet(output_bytes);
  void* in = const_cast<int16_t*>(pcm);
  void* out = packet.data();
  INT in_kind = IN_AUDIO_DATA, in_bytes = 2 * values, in_width = 2, out_kind = OUT_BITSTREAM_DATA, out_width = 1;
  const AACENC_BufDesc input{1, &in, &in_kind, &in_bytes, &in_width};
  const AACENC_BufDesc output{1, &out, &out_kind, &output_bytes, &out_width};
  const AACENC_InArgs offered{values, 0};
  AACENC_OutArgs done{};
  const AACENC_ERROR result = aacEncEncode(handle, &input, &output, &offered, &done);
  packet.resize(done.numOutBytes);
  return {result, done.numInSamples, packet};
}

void FdkEncoder::write(std::span<const int16_t> pcm) {
  while (!pcm.empty()) {
    const Call done = call(pcm.data(), static_cast<int>(pcm.size()));
    expect_ok(done.result, "aacEncEncode");
    if (!done.packet.empty()) packets.push_back(done.packet);
    pcm = pcm.subspan(done.taken);
  }
}

void FdkEncoder::drain() {
  for (Call done = call(nullptr, -1); done.result != AACENC_ENCODE_EOF; done = call(nullptr, -1)) {
    expect_ok(done.result, "aacEncEncode");
    packets.push_back(done.packet);
  }
}

AAC_DECODER_ERROR FdkDecoder::configure(Bytes description) const {
  UCHAR* bytes = description.data();
  const UINT size = description.size();
  return aacDecoder_ConfigRaw(handle, &bytes, &size);
}

AAC_DECODER_ERROR FdkDecoder::fill(Bytes bytes) const {
  UCHAR* start = bytes.data();
  const UINT size = bytes.size();
  UINT unread = size;
  return aacDecoder_Fill(handle, &start, &size, &unread);
}

AAC_DECODER_ERROR FdkDecoder::decode(UINT flags, int capacity) {
  Pcm frame(capacity);
  const AAC_DECODER_ERROR result = aacDecoder_DecodeFrame(handle, frame.data(), capacity, flags);
  const int values = IS_OUTPUT_VALID(result) ? info().frameSize * info().numChannels : 0;
  if (values > capacity) throw std::runtime_error("a frame is said to be larger than its buffer");
  pcm.insert(pcm.end(), frame.begin(), frame.begin() + values);
  return result;
}

void FdkDecoder::play(const std::vector<Bytes>& packets) {
  for (const Bytes& packet : packets) {
    expect_ok(fill(packet), "aacDecoder_Fill");
    for (AAC_DECODER_ERROR result = decode(); result != AAC_DEC_NOT_ENOUGH_BITS; result = decode())
      expect_ok(result, "aacDecoder_DecodeFrame");
  }
}

}  // namespace sone::test
