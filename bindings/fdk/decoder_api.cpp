// The decoder's exported functions, which check their arguments.
#include <fdk-aac/aacdecoder_lib.h>

#include <algorithm>

#include "bindings/fdk/facts.h"
#include "bindings/fdk/frame_decoder.h"

using namespace sone;
using namespace sone::fdk;

struct AAC_DECODER_INSTANCE : FrameDecoder {
  using FrameDecoder::FrameDecoder;
};

namespace {

template <typename Call>
AAC_DECODER_ERROR guarded(HANDLE_AACDECODER decoder, const Call& call) {
  return decoder == nullptr ? AAC_DEC_INVALID_HANDLE : unless_out_of_memory(AAC_DEC_OUT_OF_MEMORY, call);
}

bool is_readable(UCHAR* const bytes[], const UINT sizes[]) {
  return bytes != nullptr && sizes != nullptr && (bytes[0] != nullptr || sizes[0] == 0);
}

}  // namespace

HANDLE_AACDECODER aacDecoder_Open(TRANSPORT_TYPE transport, UINT /*layers*/) {
  const std::optional<Container> container = container_of(transport);
  if (!container) return nullptr;
  return unless_out_of_memory(HANDLE_AACDECODER(), [&] { return new AAC_DECODER_INSTANCE(*container); });
}

void aacDecoder_Close(HANDLE_AACDECODER decoder) { delete decoder; }

AAC_DECODER_ERROR aacDecoder_ConfigRaw(HANDLE_AACDECODER decoder, UCHAR* bytes[], const UINT sizes[]) {
  return guarded(decoder, [&] {
    return is_readable(bytes, sizes) ? decoder->configure({bytes[0], sizes[0]}) : AAC_DEC_UNKNOWN;
  });
}

AAC_DECODER_ERROR aacDecoder_SetParam(HANDLE_AACDECODER decoder, AACDEC_PARAM parameter, INT value) {
  return guarded(decoder, [&] { return decoder->set_parameter(parameter, value); });
}

AAC_DECODER_ERROR aacDecoder_Fill(HANDLE_AACDECODER decoder, UCHAR* bytes[], const UINT sizes[], UINT* unread) {
  return guarded(decoder, [&] {
    if (!is_readable(bytes, sizes) || unread == nullptr || *unread > sizes[0]) return AAC_DEC_UNKNOWN;
    *unread -= decoder->input().fill(std::span(bytes[0], sizes[0]).last(*unread));
    return *unread > 0 && decoder->input().holds_packets() ? AAC_DEC_UNKNOWN : AAC_DEC_OK;
  });
}

AAC_DECODER_ERROR aacDecoder_GetFreeBytes(HANDLE_AACDECODER decoder, UINT* free_bytes) {
  if (free_bytes == nullptr) return AAC_DEC_INVALID_HANDLE;
  *free_bytes = decoder == nullptr ? 0 : decoder->input().free_bytes();
  return decoder == nullptr ? AAC_DEC_INVALID_HANDLE : AAC_DEC_OK;
}

AAC_DECODER_ERROR aacDecoder_DecodeFrame(HANDLE_AACDECODER decoder, INT_PCM* pcm, INT capacity, UINT flags) {
  const size_t values = pcm == nullptr ? 0 : std::max(capacity, 0);
  return guarded(decoder, [&] { return decoder->decode({pcm, values}, flags); });
}

CStreamInfo* aacDecoder_GetStreamInfo(HANDLE_AACDECODER decoder) {
  return decoder == nullptr ? nullptr : &decoder->info();
}

/// FFmpeg registers a buffer whenever it asks for a downmix, and never reads it. So only the reading fails.
AAC_DECODER_ERROR aacDecoder_AncDataInit(HANDLE_AACDECODER decoder, UCHAR* /*buffer*/, int size) {
  return guarded(decoder, [&] { return size < 0 ? AAC_DEC_ANC_DATA_ERROR : AAC_DEC_OK; });
}

AAC_DECODER_ERROR aacDecoder_AncDataGet(HANDLE_AACDECODER decoder, int /*index*/, UCHAR** bytes, int* size) {
  if (bytes != nullptr) *bytes = nullptr;
  if (size != nullptr) *size = 0;
  return decoder == nullptr ? AAC_DEC_INVALID_HANDLE : AAC_DEC_ANC_DATA_ERROR;
}
