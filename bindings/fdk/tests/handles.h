// The stand-in's two handles, driven as its callers drive them.
#pragma once

#include <fdk-aac/aacdecoder_lib.h>
#include <fdk-aac/aacenc_lib.h>

#include <cstdint>
#include <map>
#include <span>
#include <vector>

namespace sone::test {

using Bytes = std::vector<uint8_t>;
using Pcm = std::vector<int16_t>;
using Parameters = std::map<AACENC_PARAM, UINT>;

Pcm to_s16(std::span<const float> pcm);
std::vector<float> to_float(std::span<const int16_t> pcm);
Bytes join(const std::vector<Bytes>& packets);

class FdkEncoder {
 public:
  struct Call {
    AACENC_ERROR result;
    int taken;
    Bytes packet;
  };

  /// Stereo at 44.1 kHz, unless the parameters say otherwise. It throws if one is refused.
  explicit FdkEncoder(const Parameters& parameters = {});
  FdkEncoder(const FdkEncoder&) = delete;
  ~FdkEncoder() { aacEncClose(&handle); }

  AACENC_ERROR set(AACENC_PARAM id, UINT value) const { return aacEncoder_SetParam(handle, id, value); }
  UINT get(AACENC_PARAM id) const { return aacEncoder_GetParam(handle, id); }
  AACENC_ERROR start() const { return aacEncEncode(handle, nullptr, nullptr, nullptr, nullptr); }
  AACENC_InfoStruct info() const;
  Bytes description() const;

  /// One aacEncEncode(), with an output buffer of exactly this size.
  Call call(const int16_t* pcm, int values, int output_bytes = 8192) const;
  /// These add to `packets`, and throw at an error.
  void write(std::span<const int16_t> pcm);
  void drain();

  HANDLE_AACENCODER handle = nullptr;
  std::vector<Bytes> packets;
};

class FdkDecoder {
 public:
  explicit FdkDecoder(TRANSPORT_TYPE transport) : handle(aacDecoder_Open(transport, 1)) {}
  FdkDecoder(const FdkDecoder&) = delete;
  ~FdkDecoder() { aacDecoder_Close(handle); }

  AAC_DECODER_ERROR configure(Bytes description) const;
  AAC_DECODER_ERROR set(AACDEC_PARAM id, INT value) const { return aacDecoder_SetParam(handle, id, value); }
  const CStreamInfo& info() const { return *aacDecoder_GetStreamInfo(handle); }
  AAC_DECODER_ERROR fill(Bytes bytes) const;
  /// One aacDecoder_DecodeFrame(), with an output buffer of exactly this size. Its output is added to `pcm`.
  AAC_DECODER_ERROR decode(UINT flags = 0, int capacity = 8 * 2048);
  /// Fills in each packet and takes its frames. It throws at an error.
  void play(const std::vector<Bytes>& packets);

  HANDLE_AACDECODER handle;
  Pcm pcm;
};

}  // namespace sone::test
