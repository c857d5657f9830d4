#pragma once

#include <fdk-aac/aacdecoder_lib.h>

#include <optional>
#include <span>
#include <vector>

#include "bindings/fdk/decoder_parameters.h"
#include "bindings/fdk/input_buffer.h"
#include "bindings/fdk/output_channels.h"
#include "sone/decoder.h"

namespace sone::fdk {

/// A PacketDecoder that keeps its own input, gives one frame at each call, and reports as fdk-aac's decoder does.
class FrameDecoder {
 public:
  explicit FrameDecoder(Container transport);

  AAC_DECODER_ERROR configure(std::span<const uint8_t> description);
  AAC_DECODER_ERROR set_parameter(AACDEC_PARAM id, INT value);
  /// `flags` is a sum of AACDEC_CONCEAL and its like.
  AAC_DECODER_ERROR decode(std::span<int16_t> output, UINT flags);

  InputBuffer& input() { return input_; }
  CStreamInfo& info() { return info_; }

 private:
  /// These leave their samples, if any, in `waiting_`.
  AAC_DECODER_ERROR decode_packet();
  AAC_DECODER_ERROR conceal_frame();
  bool make_silent_frame();

  /// Of the frames in `waiting_`.
  int frame_length() const;
  void describe_stream();
  void describe_frame();

  Container transport_;
  DecoderParameters parameters_;
  InputBuffer input_;
  std::optional<PacketDecoder> decoder_;  // unset while it needs configure()
  AacConfiguration stream_;

  PcmBlock waiting_;  // the frames of the latest packet that have not been handed out
  AAC_DECODER_ERROR waiting_result_ = AAC_DEC_OK;
  std::vector<float> silence_;
  OutputChannels channels_;
  CStreamInfo info_{};
};

}  // namespace sone::fdk
