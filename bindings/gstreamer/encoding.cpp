#include "bindings/gstreamer/encoding.h"

#include <algorithm>
#include <utility>

#include "sone/pcm.h"

namespace sone::gst {

EncoderSettings Encoding::settings() const {
  const std::lock_guard lock(mutex_);
  return wanted_;
}

void Encoding::set_settings(const EncoderSettings& settings) {
  const std::lock_guard lock(mutex_);
  wanted_ = settings;
}

bool Encoding::set_format(const GstAudioInfo& audio) {
  const std::optional<PcmFormat> format = format_of(audio);
  if (!format) {
    fail({ErrorCode::invalid_argument, "a channel has a position that cannot be coded; put audioconvert before this"});
    return false;
  }
  const Caps caps = choose_caps(audio);
  if (!caps) return false;
  config_ = {};
  config_.format = *format;
  config_.live = true;
  kind_->read_caps(gst_caps_get_structure(caps.get(), 0), config_);
  if (!start_stream()) return false;

  const EncoderInfo& info = encoder_->info();
  kind_->complete_caps(config_, info, gst_caps_get_structure(caps.get(), 0));
  // No sample waits in the base class, and no packet waits for the rest of a long buffer.
  gst_audio_encoder_set_frame_samples_min(element_, 1);
  gst_audio_encoder_set_frame_samples_max(element_, info.frame_length);
  const GstClockTime latency = gst_util_uint64_scale_ceil(*info.max_wait_samples + 1, GST_SECOND, audio.rate);
  gst_audio_encoder_set_latency(element_, latency, latency);
  return gst_audio_encoder_set_output_format(element_, caps.get());
}

/// Downstream's first choice among the caps that suit the input. Null if there is none.
Caps Encoding::choose_caps(const GstAudioInfo& audio) const {
  GstPad* source = GST_AUDIO_ENCODER_SRC_PAD(element_);
  const Caps all(gst_pad_get_pad_template_caps(source));
  const Caps input(gst_caps_new_simple("audio/mpeg", "rate", G_TYPE_INT, audio.rate, "channels", G_TYPE_INT,
                                       audio.channels, nullptr));
  const Caps possible(gst_caps_intersect_full(all.get(), input.get(), GST_CAPS_INTERSECT_FIRST));
  Caps allowed(gst_pad_peer_query_caps(source, possible.get()));
  if (gst_caps_is_empty(allowed.get())) return nullptr;
  return Caps(gst_caps_make_writable(gst_caps_fixate(allowed.release())));
}

bool Encoding::start_stream() {
  seen_ = settings();
  config_.rate_mode = seen_.bitrate_bps > 0 ? RateMode::constant : RateMode::quality;
  config_.bitrate_bps = seen_.bitrate_bps;
  config_.quality = seen_.quality;
  config_.effort = seen_.effort;
  config_.max_reservoir_bits = seen_.reservoir_bits < 0 ? std::nullopt : std::optional(seen_.reservoir_bits);
  config_.aac.frame_length = seen_.frame_length;
  config_.aac.eld_sbr = seen_.eld_sbr;
  Result<Encoder> made = Encoder::create(config_);
  if (!made) {
    fail(made.error());
    return false;
  }
  encoder_ = std::move(*made);
  next_packet_start_ = -encoder_->info().delay_samples;
  return true;
}

void Encoding::follow_settings() {
  const EncoderSettings wanted = settings();
  if (std::exchange(seen_, wanted) == wanted) return;
  const Status changed =
      wanted.bitrate_bps > 0 ? encoder_->set_bitrate(wanted.bitrate_bps) : encoder_->set_quality(wanted.quality);
  if (!changed) GST_ELEMENT_WARNING(element_, LIBRARY, SETTINGS, ("%s", changed.error().message.c_str()), (nullptr));
}

GstFlowReturn Encoding::encode(GstBuffer* pcm) {
  if (!encoder_ && !start_stream()) return GST_FLOW_ERROR;
  follow_settings();

  const GstAudioInfo& audio = *gst_audio_encoder_get_audio_info(element_);
  pcm_.resize(gst_buffer_get_size(pcm) / GST_AUDIO_INFO_BPS(&audio));
  if (GST_AUDIO_INFO_IS_FLOAT(&audio)) {
    gst_buffer_extract(pcm, 0, pcm_.data(), pcm_.size() * sizeof(float));
  } else {
    pcm_from_s16(Mapping(pcm).as<const int16_t>(), pcm_);
  }
  reorder(pcm_, audio.channels, audio.position, positions_of(config_.format).data());
  const Status written = encoder_->write(pcm_);
  return written ? push_packets() : fail(written.error());
}

GstFlowReturn Encoding::drain() {
  if (!encoder_ || encoder_->input_samples() == 0) return GST_FLOW_OK;
  const Status flushed = encoder_->flush();
  const GstFlowReturn flow = flushed ? push_packets() : fail(flushed.error());
  discard();
  return flow;
}

GstFlowReturn Encoding::push_packets() {
  while (const std::optional<Packet> packet = encoder_->next_packet()) {
    const int64_t length = encoder_->info().frame_length;
    const int64_t start = std::exchange(next_packet_start_, next_packet_start_ + length);
    const int64_t delay = std::clamp<int64_t>(-start, 0, length);
    const int64_t padding = std::clamp<int64_t>(start + length - encoder_->input_samples(), 0, length - delay);
    const auto samples = static_cast<int>(length - delay - padding);

    GstBuffer* buffer = buffer_of(packet->bytes);
    if (samples < length) gst_buffer_add_audio_clipping_meta(buffer, GST_FORMAT_DEFAULT, delay, padding);
    packet_takes_time_ = samples > 0;
    const GstFlowReturn flow = gst_audio_encoder_finish_frame(element_, buffer, samples);
    if (flow != GST_FLOW_OK) return flow;
  }
  return GST_FLOW_OK;
}

void Encoding::correct_duration(GstBuffer* packet) const {
  if (!packet_takes_time_) GST_BUFFER_DURATION(packet) = 0;
}

GstFlowReturn Encoding::fail(const Error& error) const {
  if (error.code == ErrorCode::invalid_argument) {
    GST_ELEMENT_ERROR(element_, LIBRARY, SETTINGS, ("%s", error.message.c_str()), (nullptr));
  } else {
    GST_ELEMENT_ERROR(element_, STREAM, ENCODE, ("%s", error.message.c_str()), (nullptr));
  }
  return GST_FLOW_ERROR;
}

}  // namespace sone::gst
