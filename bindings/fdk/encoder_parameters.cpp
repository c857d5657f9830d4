#include "bindings/fdk/encoder_parameters.h"

#include <algorithm>
#include <array>
#include <bit>
#include <climits>

#include "bindings/fdk/facts.h"
#include "sone/encoder.h"

namespace sone::fdk {
namespace {

constexpr int kMaxAdtsFrameBytes = 8191;
constexpr UINT kMaxBandwidthHz = 20000;
constexpr UINT kDefaultHeaderPeriod = 10;

struct ObjectType {
  UINT id;
  Codec codec;
  bool is_mpeg2;
  double default_bits_per_sample;
  /// For the VBR modes 1 to 5. They give about the bitrates of fdk-aac 2.0.3, averaged over stereo music at 44.1 kHz.
  std::array<float, 5> qualities;
};

constexpr std::array kLcQualities = {2.5F, 2.75F, 3.5F, 5.15F, 7.5F};
constexpr std::array kSbrQualities = {5.35F, 6.4F, 6.7F, 7.9F, 9.4F};
constexpr std::array kPsQualities = {5.6F, 5.85F, 6.35F, 7.6F, 9.05F};
constexpr std::array kLowDelayQualities = {2.5F, 2.4F, 3.1F, 4.75F, 7.2F};
constexpr std::array kLowDelaySbrQualities = {4.2F, 5.5F, 6.4F, 7.6F, 9.0F};

constexpr ObjectType kObjectTypes[] = {{AOT_AAC_LC, Codec::aac, false, 1.5, kLcQualities},
                                       {AOT_MP2_AAC_LC, Codec::aac, true, 1.5, kLcQualities},
                                       {AOT_SBR, Codec::he_aac, false, 0.625, kSbrQualities},
                                       {AOT_MP2_SBR, Codec::he_aac, true, 0.625, kSbrQualities},
                                       {AOT_PS, Codec::he_aac_v2, false, 0.5, kPsQualities},
                                       {AOT_ER_AAC_LD, Codec::aac_ld, false, 1.5, kLowDelayQualities},
                                       {AOT_ER_AAC_ELD, Codec::aac_eld, false, 1.5, kLowDelayQualities}};

const ObjectType* find_object_type(UINT id) {
  const auto found = std::ranges::find(kObjectTypes, id, &ObjectType::id);
  return found == std::end(kObjectTypes) ? nullptr : found;
}

bool is_anything(UINT /*value*/) { return true; }

template <UINT Least, UINT Most>
bool is_between(UINT value) {
  return value >= Least && value <= Most;
}

bool is_sample_rate(UINT hz) {
  return hz <= INT_MAX && nearest_sample_rate(Codec::aac, static_cast<int>(hz)) == static_cast<int>(hz);
}

bool is_granule_length(UINT length) {
  constexpr std::array<UINT, 7> kLengths = {1024, 512, 480, 256, 240, 128, 120};
  return std::ranges::count(kLengths, length) > 0;
}

struct Parameter {
  AACENC_PARAM id;
  UINT EncoderParameters::*field;
  bool (*is_legal)(UINT value);
};

using P = EncoderParameters;
constexpr Parameter kParameters[] = {
    {AACENC_AOT, &P::object_type, [](UINT id) { return find_object_type(id) != nullptr; }},
    {AACENC_BITRATE, &P::bitrate_bps, is_anything},
    {AACENC_BITRATEMODE, &P::vbr_mode, is_between<0, 5>},
    {AACENC_SAMPLERATE, &P::sample_rate_hz, is_sample_rate},
    {AACENC_SBR_MODE, &P::sbr_mode, is_anything},
    {AACENC_GRANULE_LENGTH, &P::granule_length, is_granule_length},
    {AACENC_CHANNELMODE, &P::channel_mode, [](UINT mode) { return speakers_of_mode(mode) != 0; }},
    {AACENC_CHANNELORDER, &P::channel_order, is_between<0, 1>},
    {AACENC_SBR_RATIO, &P::sbr_ratio, is_between<0, 2>},
    {AACENC_AFTERBURNER, &P::afterburner, is_between<0, 1>},
    {AACENC_BANDWIDTH, &P::bandwidth_hz, is_anything},
    {AACENC_PEAK_BITRATE, &P::peak_bitrate_bps, is_anything},
    {AACENC_TRANSMUX, &P::transport, [](UINT type) { return container_of(type).has_value(); }},
    {AACENC_HEADER_PERIOD, &P::header_period, is_between<0, kAutomaticHeaderPeriod>},
    {AACENC_SIGNALING_MODE, &P::signalling, is_between<SIG_IMPLICIT, SIG_EXPLICIT_HIERARCHICAL>},
    {AACENC_TPSUBFRAMES, &P::subframes, is_between<1, 4>},
    {AACENC_AUDIOMUXVER, &P::mux_version, is_between<0, 2>},
    {AACENC_PROTECTION, &P::protection, is_between<0, 1>},
    {AACENC_ANCILLARY_BITRATE, &P::ancillary_bitrate_bps, is_between<0, 0>},
    {AACENC_METADATA_MODE, &P::metadata_mode, is_between<0, 0>}};

const Parameter* find_parameter(AACENC_PARAM id) {
  const auto found = std::ranges::find(kParameters, id, &Parameter::id);
  return found == std::end(kParameters) ? nullptr : found;
}

bool is_within(const EncoderLimits& limits, AACENC_PARAM id, UINT value) {
  if (id == AACENC_CHANNELMODE) return std::popcount(speakers_of_mode(value)) <= limits.channels;
  if (id != AACENC_AOT) return true;
  const Codec codec = find_object_type(value)->codec;
  return (limits.has_sbr || !is_he_aac(codec)) && (limits.has_ps || codec != Codec::he_aac_v2);
}

Codec codec_of(const P& parameters) { return find_object_type(parameters.object_type)->codec; }
Container container_of(const P& parameters) {
  return fdk::container_of(parameters.transport)
      .value_or(is_low_delay(codec_of(parameters)) ? Container::latm : Container::adts);
}
int channels(const P& parameters) { return std::popcount(speakers_of_mode(parameters.channel_mode)); }
int channels_without_lfe(const P& parameters) {
  return std::popcount(speakers_of_mode(parameters.channel_mode) & ~kLfe);
}

/// Unless the caller decides, AAC-ELD has SBR where that measures better.
EldSbr eld_sbr_of(const P& parameters) {
  constexpr UINT kMostSbrBpsPerChannel = 36000;
  constexpr UINT kLeastSbrRateHz = 32000;
  if (codec_of(parameters) != Codec::aac_eld || parameters.sbr_mode == 0) return EldSbr::none;
  if (parameters.sbr_mode == 1) return parameters.sbr_ratio == 2 ? EldSbr::dual_rate : EldSbr::single_rate;
  const bool is_starved = parameters.vbr_mode == 0 && parameters.bitrate_bps > 0 &&
                          parameters.bitrate_bps <= kMostSbrBpsPerChannel * channels_without_lfe(parameters);
  if (!is_starved || parameters.sample_rate_hz < kLeastSbrRateHz) return EldSbr::none;
  return parameters.sbr_ratio == 1 ? EldSbr::single_rate : EldSbr::dual_rate;
}

/// The input's rate over the core's; 0 without SBR.
UINT sbr_ratio_of(const P& parameters) {
  const EldSbr eld_sbr = eld_sbr_of(parameters);
  return is_he_aac(codec_of(parameters)) || eld_sbr == EldSbr::dual_rate ? 2 : eld_sbr == EldSbr::single_rate ? 1 : 0;
}

UINT usual_granule_length(const P& parameters) { return is_low_delay(codec_of(parameters)) ? 512 : 1024; }

/// For parameters with their defaults.
int frame_length(const P& parameters) {
  return static_cast<int>(parameters.granule_length * std::max(parameters.sbr_ratio, 1U));
}

AACENC_ERROR check_low_delay(const P& parameters) {
  constexpr UINT kLeastSbrRateHz = 16000;
  const auto rate_hz = static_cast<int>(parameters.sample_rate_hz);
  if (nearest_sample_rate(codec_of(parameters), rate_hz) != rate_hz) return AACENC_INVALID_CONFIG;
  const Container container = container_of(parameters);
  if (container == Container::adts || container == Container::adif) return AACENC_INIT_TP_ERROR;
  return sbr_ratio_of(parameters) > 0 && parameters.sample_rate_hz < kLeastSbrRateHz ? AACENC_INIT_SBR_ERROR
                                                                                     : AACENC_OK;
}

int frames_per_packet(const P& parameters) {
  return container_of(parameters) == Container::adts ? static_cast<int>(parameters.subframes) : 1;
}

/// Callers allow for the standard's largest block and no more, so the transport's headers must fit within that too.
int largest_packet_bytes(const P& parameters) {
  return std::min(kMaxBytesPerChannel * channels(parameters) * frames_per_packet(parameters), kMaxAdtsFrameBytes);
}

int packet_cap_bytes(const P& parameters, int spare_bytes) {
  const int64_t samples = frame_length(parameters) * frames_per_packet(parameters);
  const int64_t divisor = 8 * int64_t{parameters.sample_rate_hz};
  const int64_t mean_bytes = (parameters.bitrate_bps * samples + divisor - 1) / divisor;
  const int64_t peak_bytes = parameters.peak_bitrate_bps * samples / divisor;
  return static_cast<int>(
      std::min<int64_t>(std::max(mean_bytes + spare_bytes, peak_bytes), largest_packet_bytes(parameters)));
}

SbrSignalling signalling_of(const P& parameters) {
  if (parameters.signalling == SIG_EXPLICIT_HIERARCHICAL) return SbrSignalling::hierarchical;
  return parameters.signalling == SIG_EXPLICIT_BW_COMPATIBLE ? SbrSignalling::backward_compatible
                                                             : SbrSignalling::implicit;
}

}  // namespace

AACENC_ERROR set_parameter(EncoderParameters& parameters, const EncoderLimits& limits, AACENC_PARAM id, UINT value) {
  const Parameter* parameter = find_parameter(id);
  if (parameter == nullptr) return AACENC_UNSUPPORTED_PARAMETER;
  UINT& field = parameters.*parameter->field;
  // fdk-aac accepts any value that a parameter already has, and callers pass its defaults. It keeps this one as 0xFF.
  if (value == field || (id == AACENC_SIGNALING_MODE && field == kUnset && value == 0xFF)) return AACENC_OK;
  if (!parameter->is_legal(value) || !is_within(limits, id, value)) return AACENC_INVALID_CONFIG;
  field = value;
  return AACENC_OK;
}

UINT get_parameter(const EncoderParameters& parameters, AACENC_PARAM id) {
  const Parameter* parameter = find_parameter(id);
  if (id == AACENC_SBR_MODE && parameters.sbr_mode == kUnset) return 0;
  return parameter == nullptr ? 0 : parameters.*parameter->field;
}

AACENC_ERROR check_combination(const EncoderParameters& parameters) {
  if (parameters.sample_rate_hz == 0 || parameters.channel_mode == MODE_UNKNOWN) return AACENC_INVALID_CONFIG;
  const Codec codec = codec_of(parameters);
  const UINT granule = parameters.granule_length;
  if (granule != kUnset && granule != usual_granule_length(parameters) && !(is_low_delay(codec) && granule == 480))
    return AACENC_INVALID_CONFIG;
  const bool has_latm = is_latm(container_of(parameters));
  if (has_latm && parameters.subframes > 1) return AACENC_INIT_TP_ERROR;

  if (is_low_delay(codec)) return check_low_delay(parameters);
  if (!is_he_aac(codec)) return AACENC_OK;
  const auto rate_hz = static_cast<int>(parameters.sample_rate_hz);
  const int nearest_hz = nearest_sample_rate(codec, rate_hz);
  if (nearest_hz > rate_hz || (codec == Codec::he_aac_v2 && channels(parameters) > 2)) return AACENC_INVALID_CONFIG;
  if (has_latm && parameters.signalling == SIG_EXPLICIT_BW_COMPATIBLE && parameters.mux_version == 0)
    return AACENC_INVALID_CONFIG;
  const bool lacks_pair = codec == Codec::he_aac_v2 && channels(parameters) == 1;
  return nearest_hz < rate_hz || parameters.sbr_ratio == 1 || lacks_pair ? AACENC_INIT_SBR_ERROR : AACENC_OK;
}

int highest_bitrate_bps(const EncoderParameters& parameters) {
  const Container container = container_of(parameters);
  const int core_channels = codec_of(parameters) == Codec::he_aac_v2 ? 1 : channels_without_lfe(parameters);
  const int header_bytes = container == Container::raw || container == Container::adts ? 0 : kMaxHeaderBytes;
  const int64_t frame_bytes = std::min(kMaxBytesPerChannel * core_channels,
                                       largest_packet_bytes(parameters) / frames_per_packet(parameters) - header_bytes);
  return static_cast<int>(8 * frame_bytes * parameters.sample_rate_hz / frame_length(parameters));
}

EncoderParameters with_defaults(EncoderParameters parameters) {
  const ObjectType& type = *find_object_type(parameters.object_type);
  const Container container = container_of(parameters);
  if (parameters.transport == kUnset) parameters.transport = container == Container::latm ? TT_MP4_LOAS : TT_MP4_ADTS;
  if (parameters.granule_length == kUnset) parameters.granule_length = usual_granule_length(parameters);
  const bool has_eld_sbr = eld_sbr_of(parameters) != EldSbr::none;
  parameters.sbr_ratio = sbr_ratio_of(parameters);
  parameters.sbr_mode = has_eld_sbr ? 1 : 0;
  parameters.bandwidth_hz = parameters.sbr_ratio > 0
                                ? 0
                                : std::min({parameters.bandwidth_hz, kMaxBandwidthHz, parameters.sample_rate_hz / 2});

  if (parameters.header_period == kAutomaticHeaderPeriod) {
    const bool repeats =
        container == Container::adts || container == Container::latm || container == Container::latm_in_band;
    parameters.header_period = repeats ? kDefaultHeaderPeriod : 0;
  }
  if (!is_he_aac(type.codec)) {
    parameters.signalling = kUnset;
  } else if (container == Container::adts || container == Container::adif) {
    parameters.signalling = SIG_IMPLICIT;
  } else if (parameters.signalling == kUnset) {
    parameters.signalling = SIG_EXPLICIT_HIERARCHICAL;
  }

  if (parameters.bitrate_bps == kUnset || parameters.bitrate_bps == 0) {
    const double eld_sbr_bits_per_sample = parameters.sbr_ratio == 2 ? 0.625 : 1.125;
    const double bits_per_sample = has_eld_sbr ? eld_sbr_bits_per_sample : type.default_bits_per_sample;
    parameters.bitrate_bps =
        static_cast<UINT>(bits_per_sample * parameters.sample_rate_hz * channels_without_lfe(parameters));
  }
  // In the VBR modes the bitrate is only the floor of the peak.
  if (parameters.vbr_mode != 0) parameters.bitrate_bps = 1;
  parameters.bitrate_bps = std::min<UINT>(parameters.bitrate_bps, highest_bitrate_bps(parameters));
  if (parameters.peak_bitrate_bps == 0) parameters.peak_bitrate_bps = kUnset;
  parameters.peak_bitrate_bps = std::max(parameters.peak_bitrate_bps, parameters.bitrate_bps);
  return parameters;
}

EncoderConfig to_config(const EncoderParameters& parameters, int spare_bytes) {
  const ObjectType& type = *find_object_type(parameters.object_type);
  EncoderConfig config;
  config.live = true;
  config.format = {static_cast<int>(parameters.sample_rate_hz), channels(parameters),
                   speakers_of_mode(parameters.channel_mode)};
  config.codec = type.codec;
  config.container = container_of(parameters);
  config.rate_mode = parameters.vbr_mode == 0 ? RateMode::constant : RateMode::quality;
  config.bitrate_bps = static_cast<int>(parameters.bitrate_bps);
  config.aac.frame_length = static_cast<int>(parameters.granule_length);
  config.aac.eld_sbr = eld_sbr_of(parameters);
  if (parameters.vbr_mode != 0)
    config.quality =
        (config.aac.eld_sbr == EldSbr::none ? type.qualities : kLowDelaySbrQualities)[parameters.vbr_mode - 1];
  config.bandwidth_hz = static_cast<int>(parameters.bandwidth_hz);
  config.max_packet_bytes = packet_cap_bytes(parameters, spare_bytes);
  config.crc = parameters.protection != 0 && config.container == Container::adts;
  config.aac.mpeg2 = type.is_mpeg2;
  config.aac.sbr_signalling = signalling_of(parameters);
  config.aac.blocks_per_frame = frames_per_packet(parameters);
  config.aac.framed_packets = true;
  config.aac.latm_version_1 = parameters.mux_version != 0;
  config.aac.latm_config_period = parameters.header_period == 0 ? INT_MAX : static_cast<int>(parameters.header_period);
  return config;
}

}  // namespace sone::fdk
