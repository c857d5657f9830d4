#include "bindings/fdk/frame_decoder.h"

#include <string_view>
#include <tuple>
#include <utility>

#include "bindings/fdk/facts.h"
#include "bindings/fdk/speakers.h"

namespace sone::fdk {
namespace {

bool has_configuration_in_band(Container transport) {
  return transport != Container::raw && transport != Container::latm_out_of_band;
}
bool has_packets(Container transport) {
  return !has_configuration_in_band(transport) || transport == Container::latm_in_band;
}

AUDIO_OBJECT_TYPE object_type_of(Codec core) {
  if (core == Codec::aac_main) return AOT_AAC_MAIN;
  if (core == Codec::aac_ssr) return AOT_AAC_SSR;
  if (is_low_delay(core)) return core == Codec::aac_ld ? AOT_ER_AAC_LD : AOT_ER_AAC_ELD;
  return core == Codec::aac_ltp ? AOT_AAC_LTP : AOT_AAC_LC;
}

UINT flags_of(Codec codec, const AacConfiguration& stream) {
  if (is_low_delay(codec))
    return AC_ER | (codec == Codec::aac_ld ? AC_LD : AC_ELD) | (stream.sbr_sample_rate_hz > 0 ? AC_SBR_PRESENT : 0);
  return (is_he_aac(codec) ? AC_SBR_PRESENT : 0) | (codec == Codec::he_aac_v2 ? AC_PS_PRESENT : 0);
}

AAC_DECODER_ERROR code_of_damage(std::string_view cause) {
  return cause.find("CRC") == std::string_view::npos ? AAC_DEC_PARSE_ERROR : AAC_DEC_CRC_ERROR;
}

auto parts_that_can_change(const DecoderConfig& config) {
  return std::tuple(config.downmix, config.low_power_sbr, config.drc_cut, config.drc_boost);
}

}  // namespace

FrameDecoder::FrameDecoder(Container transport) : transport_(transport), input_(has_packets(transport)) {
  if (has_configuration_in_band(transport)) {
    decoder_ = std::move(
        *(has_packets(transport) ? PacketDecoder::create_for_latm({}) : PacketDecoder::create_for_frames(transport)));
  }
  info_.pChannelType = channels_.types();
  info_.pChannelIndices = channels_.indices();
  info_.aot = info_.extAot = AOT_NONE;
  info_.profile = info_.channelConfig = info_.outputLoudness = -1;
  info_.epConfig = info_.drcProgRefLev = info_.drcPresMode = -1;
}

AAC_DECODER_ERROR FrameDecoder::configure(std::span<const uint8_t> description) {
  if (description.empty()) return AAC_DEC_OK;
  const DecoderConfig config = parameters_.to_config();
  Result<PacketDecoder> made = is_latm(transport_) ? PacketDecoder::create_for_latm(description, config)
                                                   : PacketDecoder::create(description, config);
  if (!made) return made.error().code == ErrorCode::unsupported ? AAC_DEC_UNSUPPORTED_FORMAT : AAC_DEC_UNKNOWN;
  if (has_configuration_in_band(transport_) && decoder_->aac_configuration())
    return AAC_DEC_OK;  // the stream's own counts
  stream_ = *made->aac_configuration();
  describe_stream();
  info_.flags = flags_of(stream_.announced, stream_);
  waiting_ = {};
  if (!has_configuration_in_band(transport_)) decoder_ = std::move(*made);
  return AAC_DEC_OK;
}

AAC_DECODER_ERROR FrameDecoder::set_parameter(AACDEC_PARAM id, INT value) {
  const DecoderConfig before = parameters_.to_config();
  if (!parameters_.set(id, value)) return AAC_DEC_SET_PARAM_FAIL;
  if (id == AAC_TPDEC_CLEAR_BUFFER) {
    input_.clear();
    waiting_ = {};
    info_.numTotalBytes = info_.numBadBytes = 0;
  }
  const DecoderConfig config = parameters_.to_config();
  if (!decoder_ || parts_that_can_change(config) == parts_that_can_change(before)) return AAC_DEC_OK;
  return decoder_->set_config(config) ? AAC_DEC_OK : AAC_DEC_SET_PARAM_FAIL;
}

AAC_DECODER_ERROR FrameDecoder::decode(std::span<int16_t> output, UINT flags) {
  if (decoder_ && (flags & (AACDEC_INTR | AACDEC_CLRHIST)) != 0) {
    decoder_->reset();
    waiting_ = {};
  }
  info_.numLostAccessUnits = 0;
  if (waiting_.pcm.empty()) {
    // Concealment also lets out what the filterbanks hold, and then fades.
    waiting_result_ = (flags & (AACDEC_CONCEAL | AACDEC_FLUSH)) != 0 ? conceal_frame() : decode_packet();
    if (waiting_result_ == AAC_DEC_TRANSPORT_SYNC_ERROR) info_.numLostAccessUnits = -1;
    if (waiting_.pcm.empty()) return waiting_result_;
  }
  describe_frame();
  if (std::ssize(output) < ptrdiff_t{info_.frameSize} * info_.numChannels) return AAC_DEC_OUTPUT_BUFFER_TOO_SMALL;
  const size_t values = static_cast<size_t>(info_.frameSize) * waiting_.format.channels;
  channels_.render(waiting_.pcm.first(values), output.data());
  waiting_.pcm = waiting_.pcm.subspan(values);
  ++info_.numTotalAccessUnits;
  if (waiting_result_ != AAC_DEC_OK) ++info_.numBadAccessUnits;
  return waiting_result_;
}

AAC_DECODER_ERROR FrameDecoder::decode_packet() {
  const std::span<const uint8_t> bytes = input_.front();
  if (bytes.empty()) return AAC_DEC_NOT_ENOUGH_BITS;
  if (!decoder_) {
    input_.drop(bytes.size());
    return AAC_DEC_UNSUPPORTED_CHANNELCONFIG;
  }
  const Result<DecodeStep> step = decoder_->decode(bytes);
  const auto used_bytes = static_cast<INT64>(decoder_->used_bytes());
  input_.drop(used_bytes);
  info_.numTotalBytes += used_bytes;
  if (!step || step->event != DecodeEvent::audio) info_.numBadBytes += used_bytes;
  if (step && step->event == DecodeEvent::need_input) return AAC_DEC_NOT_ENOUGH_BITS;

  const std::optional<AacConfiguration> stream = decoder_->aac_configuration();
  if (!stream && !step && step.error().code == ErrorCode::unsupported) return AAC_DEC_UNSUPPORTED_FORMAT;
  if (!stream || (step && step->event == DecodeEvent::skipped_junk)) return AAC_DEC_TRANSPORT_SYNC_ERROR;
  stream_ = *stream;
  describe_stream();
  info_.bitRate =
      static_cast<INT>(8 * used_bytes * info_.aacSampleRate / stream_.core_frame_length / stream_.frames_per_packet);
  if (!step) return make_silent_frame() ? code_of_damage(step.error().message) : AAC_DEC_TRANSPORT_SYNC_ERROR;
  waiting_ = step->block;
  return step->event == DecodeEvent::audio ? AAC_DEC_OK : code_of_damage(step->cause);
}

AAC_DECODER_ERROR FrameDecoder::conceal_frame() {
  if (decoder_) waiting_ = decoder_->conceal();
  if (waiting_.pcm.empty()) return make_silent_frame() ? AAC_DEC_OK : AAC_DEC_UNSUPPORTED_CHANNELCONFIG;
  waiting_.pcm = waiting_.pcm.first(static_cast<size_t>(frame_length()) * waiting_.format.channels);
  return AAC_DEC_OK;
}

/// sone conceals nothing until a frame has decoded, but callers count on a frame of output. False if not even the
/// configuration tells its format.
bool FrameDecoder::make_silent_frame() {
  PcmFormat format = stream_.core_format;
  if (format.channels == 0) return false;
  if (stream_.sbr_sample_rate_hz > format.sample_rate_hz) format.sample_rate_hz *= 2;
  const int most = parameters_.channels.most;
  if (most == 1) {
    format = {format.sample_rate_hz, 1, kCentre};
  } else if (most == 2 || stream_.announced == Codec::he_aac_v2) {
    format = {format.sample_rate_hz, 2, kFrontPair};
  }
  waiting_.format = format;
  silence_.resize(static_cast<size_t>(frame_length()) * format.channels);
  waiting_.pcm = silence_;
  return true;
}

int FrameDecoder::frame_length() const {
  return stream_.core_frame_length * (waiting_.format.sample_rate_hz / stream_.core_format.sample_rate_hz);
}

void FrameDecoder::describe_stream() {
  info_.aacSampleRate = stream_.core_format.sample_rate_hz;
  info_.aot = object_type_of(stream_.core);
  info_.profile = is_low_delay(stream_.core) ? -1 : info_.aot - 1;
  info_.epConfig = is_low_delay(stream_.core) ? 0 : -1;
  info_.channelConfig = stream_.channel_configuration;
  info_.aacSamplesPerFrame = stream_.core_frame_length;
  info_.extAot = is_he_aac(stream_.announced) ? AOT_SBR : AOT_NULL_OBJECT;
  info_.extSamplingRate = stream_.sbr_sample_rate_hz;
}

void FrameDecoder::describe_frame() {
  const Codec codec = decoder_->codec().value_or(stream_.announced);
  const int core_channels = stream_.core_format.channels;
  const bool is_mono = core_channels == 1 && codec != Codec::he_aac_v2;
  channels_.arrange(waiting_.format, is_mono && parameters_.channels.most == 2, parameters_.channels);
  info_.sampleRate = waiting_.format.sample_rate_hz;
  info_.frameSize = frame_length();
  info_.numChannels = channels_.count();
  info_.aacNumChannels = core_channels > 0 ? core_channels : waiting_.format.channels;
  // An encoder's nDelay has SBR's filterbanks in it already. FFmpeg drops both, and would be early by their share.
  info_.outputDelay = 0;
  info_.flags = flags_of(codec, stream_);
}

}  // namespace sone::fdk
