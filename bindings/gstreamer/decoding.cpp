#include "bindings/gstreamer/decoding.h"

#include <algorithm>
#include <string>
#include <utility>

#include "sone/pcm.h"

namespace sone::gst {
namespace {

Container container_of(const GstStructure* caps) {
  if (number_field(caps, "mpegversion") == 1) return Container::mpa;
  const std::string_view framing = text_field(caps, "stream-format");
  return framing == "adts" ? Container::adts : framing == "loas" ? Container::latm : Container::raw;
}

std::vector<uint8_t> codec_data_of(const GstStructure* caps) {
  if (!gst_structure_has_field_typed(caps, "codec_data", GST_TYPE_BUFFER)) return {};
  const Mapping mapping(gst_value_get_buffer(gst_structure_get_value(caps, "codec_data")));
  return {mapping.as<const uint8_t>().begin(), mapping.as<const uint8_t>().end()};
}

Result<PacketDecoder> make_decoder(Container container, std::span<const uint8_t> audio_specific_config) {
  if (container == Container::adts || container == Container::latm) return PacketDecoder::create_for_frames(container);
  if (container == Container::raw && audio_specific_config.empty())
    return Error{ErrorCode::invalid_data, "the caps of raw AAC have no codec_data"};
  return PacketDecoder::create(audio_specific_config);
}

/// The samples that are left once an encoder's delay and padding are gone, as far as the packet is marked with them.
std::span<const float> without_clipped(const PcmBlock& block, GstBuffer* packet) {
  if (GST_BUFFER_FLAG_IS_SET(packet, GST_BUFFER_FLAG_DECODE_ONLY)) return {};
  const GstAudioClippingMeta* clipping = gst_buffer_get_audio_clipping_meta(packet);
  if (clipping == nullptr) return block.pcm;
  const size_t channels = block.format.channels;
  const auto values = [&](guint64 amount, size_t most) {
    if (clipping->format == GST_FORMAT_TIME)
      amount = gst_util_uint64_scale_round(amount, block.format.sample_rate_hz, GST_SECOND);
    return std::min<guint64>(amount, most / channels) * channels;
  };
  const std::span<const float> rest = block.pcm.subspan(values(clipping->start, block.pcm.size()));
  return rest.first(rest.size() - values(clipping->end, rest.size()));
}

}  // namespace

bool Decoding::set_format(const GstCaps* caps) {
  const GstStructure* fields = gst_caps_get_structure(caps, 0);
  const Container container = container_of(fields);
  std::vector<uint8_t> config = container == Container::raw ? codec_data_of(fields) : std::vector<uint8_t>();
  if (decoder_ && container == container_ && config == audio_specific_config_) return true;
  Result<PacketDecoder> made = make_decoder(container, config);
  if (!made) {
    GST_ELEMENT_ERROR(element_, STREAM, FORMAT, ("%s", made.error().message.c_str()), (nullptr));
    return false;
  }
  decoder_ = std::move(*made);
  container_ = container;
  audio_specific_config_ = std::move(config);
  return true;
}

GstFlowReturn Decoding::decode(GstBuffer* packet) {
  if (!decoder_) return GST_FLOW_NOT_NEGOTIATED;
  if (gst_buffer_get_size(packet) == 0) return conceal(GST_BUFFER_DURATION(packet));
  const Result<DecodeStep> step = decoder_->decode(Mapping(packet).as<const uint8_t>());
  if (!step) return reject(step.error().message);
  if (step->block.pcm.empty()) return reject("a buffer does not start with a whole frame");
  if (decoder_->used_bytes() < gst_buffer_get_size(packet)) {
    GST_ELEMENT_WARNING(element_, STREAM, DECODE, ("a buffer holds more than a frame; put aacparse before this"),
                        (nullptr));
  }
  if (!negotiate(step->block.format)) return GST_FLOW_NOT_NEGOTIATED;

  const std::span<const float> pcm = without_clipped(step->block, packet);
  GstBuffer* output = pcm.empty() ? nullptr : to_buffer(pcm);
  if (output != nullptr && step->event == DecodeEvent::concealed) {
    GST_WARNING_OBJECT(element_, "concealed: %s", std::string(step->cause).c_str());
    GST_BUFFER_FLAG_SET(output, GST_BUFFER_FLAG_CORRUPTED);
  }
  return gst_audio_decoder_finish_frame(element_, output, 1);
}

/// Goes a frame at a time, since a gap may be of any length. One of unknown length is taken for a lost packet.
GstFlowReturn Decoding::conceal(GstClockTime duration) {
  PcmBlock block = decoder_->conceal();
  if (block.pcm.empty() || duration == 0) return gst_audio_decoder_finish_frame(element_, nullptr, 1);
  if (!negotiate(block.format)) return GST_FLOW_NOT_NEGOTIATED;
  guint64 values_left = block.pcm.size();
  if (GST_CLOCK_TIME_IS_VALID(duration)) {
    values_left = std::max<guint64>(1, gst_util_uint64_scale_round(duration, format_.sample_rate_hz, GST_SECOND)) *
                  format_.channels;
  }
  for (;; block = decoder_->conceal()) {
    const std::span<const float> pcm = block.pcm.first(std::min<guint64>(block.pcm.size(), values_left));
    const GstFlowReturn flow = gst_audio_decoder_finish_subframe(element_, to_buffer(pcm));
    values_left -= pcm.size();
    if (flow == GST_FLOW_OK && values_left > 0) continue;
    const GstFlowReturn finished = gst_audio_decoder_finish_subframe(element_, nullptr);
    return flow == GST_FLOW_OK ? finished : flow;
  }
}

/// Drops a packet that gave no samples. The base class counts it against its property max-errors.
GstFlowReturn Decoding::reject(std::string_view cause) {
  GstFlowReturn flow = GST_FLOW_OK;
  GST_AUDIO_DECODER_ERROR(element_, 1, STREAM, DECODE, ("%s", std::string(cause).c_str()), (nullptr), flow);
  return flow == GST_FLOW_OK ? gst_audio_decoder_finish_frame(element_, nullptr, 1) : flow;
}

void Decoding::flush() {
  if (decoder_) decoder_->reset();
}

/// The output is float, which keeps peaks above full scale, unless downstream takes only 16 bits.
bool Decoding::negotiate(const PcmFormat& format) {
  if (format == format_) return true;
  const Caps floats(gst_caps_new_simple("audio/x-raw", "format", G_TYPE_STRING, GST_AUDIO_NE(F32), nullptr));
  const Caps allowed(gst_pad_peer_query_caps(GST_AUDIO_DECODER_SRC_PAD(element_), floats.get()));
  Positions positions = positions_of(format);
  gst_audio_channel_positions_to_valid_order(positions.data(), format.channels);
  GstAudioInfo audio;
  gst_audio_info_set_format(&audio, gst_caps_is_empty(allowed.get()) ? GST_AUDIO_FORMAT_S16 : GST_AUDIO_FORMAT_F32,
                            format.sample_rate_hz, format.channels, positions.data());
  if (!gst_audio_decoder_set_output_format(element_, &audio)) return false;
  format_ = format;
  return true;
}

GstBuffer* Decoding::to_buffer(std::span<const float> pcm) {
  const GstAudioInfo& audio = *gst_audio_decoder_get_audio_info(element_);
  pcm_.assign(pcm.begin(), pcm.end());
  reorder(pcm_, format_.channels, positions_of(format_).data(), audio.position);
  GstBuffer* buffer = gst_audio_decoder_allocate_output_buffer(element_, pcm.size() * GST_AUDIO_INFO_BPS(&audio));
  const Mapping output(buffer, GST_MAP_WRITE);
  if (GST_AUDIO_INFO_IS_FLOAT(&audio)) {
    std::ranges::copy(pcm_, output.as<float>().begin());
  } else {
    pcm_to_s16(pcm_, output.as<int16_t>());
  }
  return buffer;
}

}  // namespace sone::gst
