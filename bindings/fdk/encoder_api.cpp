// The encoder's exported functions: the checks of their arguments, and when parameters take effect.
#include <fdk-aac/aacenc_lib.h>

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "bindings/fdk/encoder_parameters.h"
#include "bindings/fdk/facts.h"
#include "bindings/fdk/frame_encoder.h"

using namespace sone;
using namespace sone::fdk;

struct AACENCODER {
  EncoderLimits limits;
  EncoderParameters wanted;
  UINT pending = AACENC_INIT_ALL;  // a sum of AACENC_CTRLFLAGS
  std::optional<FrameEncoder> stream;
  EncoderParameters in_force;  // in `stream`, with their defaults
};

namespace {

/// fdk-aac raises a bitrate that is too low, and a peak that leaves no room for the transport's headers.
std::optional<FrameEncoder> make_nearest_encoder(EncoderParameters& parameters) {
  constexpr UINT kStepBps = 1000;
  for (const UINT highest_bps = highest_bitrate_bps(parameters); parameters.bitrate_bps <= highest_bps;
       parameters.bitrate_bps += std::max(kStepBps, parameters.bitrate_bps / 16)) {
    for (const int spare_bytes : {0, 1, kMaxHeaderBytes / 4, kMaxHeaderBytes}) {
      const EncoderConfig config = to_config(parameters, spare_bytes);
      if (Result<Encoder> encoder = Encoder::create(config)) return FrameEncoder(std::move(*encoder), config);
    }
  }
  return std::nullopt;
}

bool differ_only_in_rate(EncoderParameters a, const EncoderParameters& b) {
  a.bitrate_bps = b.bitrate_bps;
  a.vbr_mode = b.vbr_mode;
  return a == b;
}

/// After an error the stream is as it was, and goes on once the parameters have been put right.
AACENC_ERROR take_up_parameters(AACENCODER& self) {
  if (self.stream && self.pending == AACENC_INIT_NONE) return AACENC_OK;
  if (const AACENC_ERROR error = check_combination(self.wanted)) return error;
  EncoderParameters parameters = with_defaults(self.wanted);
  const EncoderConfig config = to_config(parameters, 0);

  const bool goes_on =
      self.stream && (self.pending & AACENC_INIT_STATES) == 0 && self.stream->could_be_taken_over_with(config);
  const bool keeps_encoder = goes_on && self.pending == AACENC_INIT_CONFIG &&
                             differ_only_in_rate(parameters, self.in_force) && self.stream->change_rate(config);
  if (!keeps_encoder) {
    if (goes_on && self.stream->holds_blocks()) return AACENC_OK;  // a later call will do it
    std::optional<FrameEncoder> next = make_nearest_encoder(parameters);
    if (!next) return AACENC_INIT_AAC_ERROR;
    goes_on ? next->take_over(*self.stream) : next->start();
    self.stream = std::move(next);
  }
  if ((self.pending & AACENC_RESET_INBUFFER) != 0) self.stream->drop_partial_frame();
  self.in_force = parameters;
  self.pending = AACENC_INIT_NONE;
  return AACENC_OK;
}

bool is_well_formed(const AACENC_BufDesc* list) {
  if (list == nullptr || list->bufs == nullptr || list->bufferIdentifiers == nullptr || list->bufSizes == nullptr ||
      list->bufElSizes == nullptr) {
    return false;
  }
  return std::count(list->bufs, list->bufs + std::max(list->numBufs, 0), nullptr) == 0;
}

/// The buffer's place in the list.
std::optional<int> find_buffer(const AACENC_BufDesc& list, AACENC_BufferIdentifier id) {
  for (int i = 0; i < list.numBufs; ++i) {
    if (list.bufferIdentifiers[i] == id) return i;
  }
  return std::nullopt;
}

AACENC_ERROR hand_out_packet(FrameEncoder& stream, const AACENC_BufDesc& output, AACENC_OutArgs& done) {
  const std::span<const uint8_t> packet = stream.packet();
  if (packet.empty()) return AACENC_OK;
  const std::optional<int> place = find_buffer(output, OUT_BITSTREAM_DATA);
  if (!place || output.bufSizes[*place] < std::ssize(packet)) return AACENC_ENCODE_ERROR;
  std::ranges::copy(packet, static_cast<uint8_t*>(output.bufs[*place]));
  done.numOutBytes = static_cast<INT>(packet.size());
  done.bitResState = stream.reservoir_bits();
  stream.release_packet();
  return AACENC_OK;
}

AACENC_ERROR encode(AACENCODER& self, const AACENC_BufDesc* input, const AACENC_BufDesc* output,
                    const AACENC_InArgs* offered, AACENC_OutArgs* done) {
  if (done != nullptr) *done = {};
  if (const AACENC_ERROR error = take_up_parameters(self)) return error;
  if (input == nullptr && output == nullptr && offered == nullptr && done == nullptr) return AACENC_OK;
  if (input == nullptr || !is_well_formed(output) || offered == nullptr || done == nullptr)
    return AACENC_UNSUPPORTED_PARAMETER;

  FrameEncoder& stream = *self.stream;
  if (offered->numInSamples == -1) {  // callers leave the input's description empty for this
    stream.drain();
    if (stream.packet().empty()) return AACENC_ENCODE_EOF;
  } else if (offered->numInSamples > 0) {
    if (!is_well_formed(input)) return AACENC_UNSUPPORTED_PARAMETER;
    // The size in the description is not looked at: fdk-aac ignores it, and callers give it in various units.
    if (const std::optional<int> place = find_buffer(*input, IN_AUDIO_DATA)) {
      const std::span pcm(static_cast<const INT_PCM*>(input->bufs[*place]), offered->numInSamples);
      done->numInSamples = static_cast<INT>(stream.write(pcm, self.wanted.channel_order == 1));
    }
  }
  return hand_out_packet(stream, *output, *done);
}

}  // namespace

AACENC_ERROR aacEncOpen(HANDLE_AACENCODER* encoder, UINT modules, UINT max_channels) {
  constexpr UINT kSbrModule = 2, kPsModule = 4;
  if (encoder == nullptr) return AACENC_INVALID_HANDLE;
  *encoder = nullptr;
  const int channels = max_channels == 0 ? kMaxModeChannels : static_cast<int>(max_channels & 0xFF);
  if (channels > kMaxModeChannels) return AACENC_INVALID_CONFIG;
  *encoder = new (std::nothrow) AACENCODER;
  if (*encoder == nullptr) return AACENC_MEMORY_ERROR;
  (*encoder)->limits = {modules == 0 || (modules & kSbrModule) != 0, modules == 0 || (modules & kPsModule) != 0,
                        channels};
  return AACENC_OK;
}

AACENC_ERROR aacEncClose(HANDLE_AACENCODER* encoder) {
  if (encoder == nullptr) return AACENC_INVALID_HANDLE;
  delete std::exchange(*encoder, nullptr);
  return AACENC_OK;
}

AACENC_ERROR aacEncoder_SetParam(HANDLE_AACENCODER encoder, AACENC_PARAM parameter, UINT value) {
  if (encoder == nullptr) return AACENC_INVALID_HANDLE;
  if (parameter == AACENC_CONTROL_STATE) {
    encoder->pending = value;
    return AACENC_OK;
  }
  const EncoderParameters before = encoder->wanted;
  const AACENC_ERROR error = set_parameter(encoder->wanted, encoder->limits, parameter, value);
  if (encoder->wanted != before) encoder->pending |= AACENC_INIT_CONFIG;
  return error;
}

UINT aacEncoder_GetParam(HANDLE_AACENCODER encoder, AACENC_PARAM parameter) {
  if (encoder == nullptr) return 0;
  if (parameter == AACENC_CONTROL_STATE) return encoder->pending;
  if (!encoder->stream) return get_parameter(encoder->wanted, parameter);
  if (parameter == AACENC_BANDWIDTH) return encoder->stream->encoder().info().bandwidth_hz;
  if (parameter == AACENC_BITRATE && encoder->in_force.vbr_mode != 0) return kUnset;
  return get_parameter(encoder->in_force, parameter);
}

AACENC_ERROR aacEncEncode(HANDLE_AACENCODER encoder, const AACENC_BufDesc* input, const AACENC_BufDesc* output,
                          const AACENC_InArgs* offered, AACENC_OutArgs* done) {
  if (encoder == nullptr) return AACENC_INVALID_HANDLE;
  return unless_out_of_memory(AACENC_MEMORY_ERROR, [&] { return encode(*encoder, input, output, offered, done); });
}

AACENC_ERROR aacEncInfo(HANDLE_AACENCODER encoder, AACENC_InfoStruct* info) {
  if (encoder == nullptr || info == nullptr) return AACENC_INVALID_HANDLE;
  *info = {};
  if (!encoder->stream) return AACENC_INIT_ERROR;
  const FrameEncoder& stream = *encoder->stream;
  const EncoderConfig& config = stream.config();
  info->maxOutBufBytes = kMaxBytesPerChannel * encoder->limits.channels * config.aac.blocks_per_frame;
  info->inBufFillLevel = stream.filled_samples();
  info->inputChannels = config.format.channels;
  info->frameLength = stream.encoder().info().frame_length;
  info->nDelay = stream.delay_samples();
  info->nDelayCore = info->nDelay - (is_he_aac(config.codec) ? kSbrDelaySamples : 0);
  if (config.aac.eld_sbr != EldSbr::none) info->nDelayCore -= kLowDelaySbrCoreSamples * encoder->in_force.sbr_ratio;

  const std::span<const uint8_t> description =
      is_latm(config.container) ? stream.encoder().stream_mux_config() : stream.encoder().info().audio_specific_config;
  if (description.size() > sizeof info->confBuf) return AACENC_INIT_ERROR;
  std::ranges::copy(description, info->confBuf);
  info->confSize = description.size();
  return AACENC_OK;
}
