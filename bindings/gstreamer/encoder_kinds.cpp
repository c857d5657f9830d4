#include "bindings/gstreamer/encoder_kinds.h"

#include "bindings/gstreamer/support.h"

#define SONE_HALF_AND_FULL_RATES "48000, 44100, 32000, 24000, 22050, 16000"
#define SONE_MP3_RATES SONE_HALF_AND_FULL_RATES ", 12000, 11025, 8000"
#define SONE_AAC_RATES SONE_MP3_RATES ", 96000, 88200, 64000"
#define SONE_AAC_CAPS \
  "audio/mpeg, mpegversion=(int){4, 2}, framed=true, stream-format={adts, raw, loas, adif}, base-profile=lc"
#define SONE_LOW_DELAY_CAPS "audio/mpeg, mpegversion=4, framed=true, stream-format={raw, loas}"
#define SONE_MPA_CAPS "audio/mpeg, mpegversion=1, parsed=true, channels=[1, 2]"

namespace sone::gst {
namespace {

void read_aac_caps(const GstStructure* caps, EncoderConfig& config) {
  const std::string_view profile = text_field(caps, "profile"), framing = text_field(caps, "stream-format");
  config.codec = profile == "he-aac-v2" ? Codec::he_aac_v2 : profile == "he-aac-v1" ? Codec::he_aac : Codec::aac;
  if (profile == "ld" || profile == "eld") config.codec = profile == "ld" ? Codec::aac_ld : Codec::aac_eld;
  config.container = Container::raw;
  if (framing == "adts") config.container = Container::adts;
  if (framing == "adif") config.container = Container::adif;
  if (framing == "loas") {
    config.container = Container::latm;
    // aacparse reads only LATM's version 0, and drops frames that have no configuration.
    config.aac.sbr_signalling = SbrSignalling::hierarchical;
    config.aac.latm_config_period = 1;
  }
  config.aac.mpeg2 = number_field(caps, "mpegversion") == 2;
  config.aac.framed_packets = true;
}

void complete_aac_caps(const EncoderConfig& config, const EncoderInfo& info, GstStructure* caps) {
  if (config.container != Container::raw) return;
  GstBuffer* codec_data = buffer_of(info.audio_specific_config);
  gst_structure_set(caps, "codec_data", GST_TYPE_BUFFER, codec_data, nullptr);
  gst_buffer_unref(codec_data);
}

void read_mpa_caps(const GstStructure* caps, EncoderConfig& config) {
  config.codec = number_field(caps, "layer") == 2 ? Codec::mp2 : Codec::mp3;
  config.container = Container::mpa;
}

void complete_mpa_caps(const EncoderConfig& config, const EncoderInfo& /*info*/, GstStructure* caps) {
  const int rate_hz = config.format.sample_rate_hz;
  const int version = rate_hz >= 32000 ? 1 : rate_hz >= 16000 ? 2 : 3;  // 3 stands for MPEG-2.5
  gst_structure_set(caps, "mpegaudioversion", G_TYPE_INT, version, nullptr);
}

}  // namespace

const EncoderKind kAacEncoder = {
    .type_name = "GstSoneAacEnc",
    .title = "sone AAC encoder",
    .sink_caps = SONE_PCM_CAPS ", channels=[1, 48], rate={" SONE_AAC_RATES "}",
    .source_caps = SONE_AAC_CAPS ", profile=lc, channels=[1, 48], rate={" SONE_AAC_RATES "};"    //
    SONE_AAC_CAPS ", profile=he-aac-v1, channels=[1, 48], rate={" SONE_HALF_AND_FULL_RATES "};"  //
    SONE_AAC_CAPS ", profile=he-aac-v2, channels=2, rate={" SONE_HALF_AND_FULL_RATES "};"        //
    SONE_LOW_DELAY_CAPS ", profile={eld, ld}, channels=[1, 8], rate={" SONE_MP3_RATES "}",
    .read_caps = read_aac_caps,
    .complete_caps = complete_aac_caps,
    .has_aac_properties = true};

const EncoderKind kMpaEncoder = {.type_name = "GstSoneMpaEnc",
                                 .title = "sone MP3 and MP2 encoder",
                                 .sink_caps = SONE_PCM_CAPS ", channels=[1, 2], rate={" SONE_MP3_RATES "}",
                                 .source_caps = SONE_MPA_CAPS ", layer=3, rate={" SONE_MP3_RATES "};"  //
                                 SONE_MPA_CAPS ", layer=2, rate={" SONE_HALF_AND_FULL_RATES "}",
                                 .read_caps = read_mpa_caps,
                                 .complete_caps = complete_mpa_caps};

}  // namespace sone::gst
