// The libraries' headers, and owners for their objects.
#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}

#include <memory>
#include <string>

namespace sone::app {

/// For the functions that take the address of a pointer, and clear it.
template <auto kFree>
struct FreeBy {
  template <typename Object>
  void operator()(Object* object) const {
    kFree(&object);
  }
};

using FormatHandle = std::unique_ptr<AVFormatContext, FreeBy<avformat_close_input>>;
using CodecHandle = std::unique_ptr<AVCodecContext, FreeBy<avcodec_free_context>>;
using PacketHandle = std::unique_ptr<AVPacket, FreeBy<av_packet_free>>;
using FrameHandle = std::unique_ptr<AVFrame, FreeBy<av_frame_free>>;

inline std::string describe_code(int error) {
  if (error == AVERROR_INVALIDDATA) return "invalid data";
  char words[AV_ERROR_MAX_STRING_SIZE] = {};
  av_strerror(error, words, sizeof words);
  return words;
}

}  // namespace sone::app
