#include "encoder/aac/stream_plan.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "codec/format.h"
#include "codec/status.h"
#include "encoder/aac/voice_over.h"
#include "encoder/chain/settings.h"
#include "encoder/transport/framing.h"

namespace sone::aac {
namespace {

using std::to_string;

/// Nothing above this is heard. It leaves out the top band at 44.1 kHz, which starts just higher.
constexpr int kFullBandwidthHz = 19900;

/// What -q 5 averages on music, and how many steps of -q double that.
constexpr double kMiddleQualityBpsPerChannel = 64000;
constexpr double kQualityPerDoubling = 3.6;
/// On a link of constant rate, a full reservoir is delay too. More sounds better at attacks.
constexpr int kLowDelayReservoirMs = 25;
constexpr int kMostLowDelayReservoirBits = 4000;

AudioSpecificConfig describe_stream(const EncoderConfig& config) {
  const bool sbr = is_he_aac(config.codec);
  const bool ps = config.codec == Codec::he_aac_v2;
  AudioSpecificConfig stream;
  stream.object_type = object_type_of(config.codec);
  stream.sample_rate_hz = core_rate_hz(config);
  stream.frame_length = core_frame_length(config);
  describe_channels(ps ? 1 : config.format.channels, ps ? 0 : config.format.channel_mask, stream);
  if (config.aac.voice_over) add_independent_coupling(stream);
  if (sone::is_low_delay(config.codec)) {
    stream.sbr = has_sbr(config);
    stream.ps = false;
    stream.sbr_crc = config.aac.sbr_crc;
    if (has_sbr(config)) stream.sbr_sample_rate_hz = config.format.sample_rate_hz;
    return stream;
  }

  const SbrSignalling signalling = config.aac.sbr_signalling;
  if (sbr && signalling != SbrSignalling::implicit) {
    stream.sbr = true;
    stream.sbr_sample_rate_hz = config.format.sample_rate_hz;
    stream.hierarchical = signalling == SbrSignalling::hierarchical;
    if (ps || (config.format.channels == 1 && !stream.hierarchical)) stream.ps = ps;
  }
  // Decoders guess that a low rate hides SBR, and double it, unless they are told otherwise.
  constexpr int kHighestCoreRateHz = 24000;
  if (!sbr && stream.sample_rate_hz <= kHighestCoreRateHz && signalling == SbrSignalling::backward_compatible)
    stream.sbr = false;
  return stream;
}

/// Only a program_config_element can state it, and only for three front channels and two surround ones (ISO/IEC
/// 13818-7, 8.5.4).
Status add_matrix_mixdown(int index, AudioSpecificConfig& stream) {
  if (stream.channel_configuration != 5 && stream.channel_configuration != 6)
    return invalid_argument("a matrix mixdown is only for 5.0 and 5.1, without a voice-over");
  stream.program = program_of(stream);
  stream.program->matrix_mixdown = MatrixMixdown{static_cast<uint8_t>(index)};
  stream.channel_configuration = 0;
  return {};
}

float typical_log2_lambda(const EncoderConfig& config, int channels) {
  double quality = config.quality;
  if (config.rate_mode != RateMode::quality) {
    const double bandwidth_share = std::sqrt(std::min(1.0, core_rate_hz(config) / 32000.0));
    quality = 5 + kQualityPerDoubling *
                      std::log2(config.bitrate_bps / (kMiddleQualityBpsPerChannel * channels * bandwidth_share));
  }
  // Distortion is counted by the frame, so shorter frames must count it for less.
  const auto frame_rate =
      static_cast<float>(std::log2(core_rate_hz(config) / 44100.0 * kFrameLength / core_frame_length(config)));
  return search::log2_lambda_of_quality(static_cast<float>(std::clamp(quality, -6.0, 14.0))) + frame_rate;
}

/// sone's search finds each frame's bandwidth by cost. The baseline needs a low-pass, for which its text has no rule.
int default_bandwidth_hz(const EncoderConfig& config, int channels) {
  if (config.search == Search::trellis) return kFullBandwidthHz;
  return std::min(kFullBandwidthHz, static_cast<int>(64 * std::sqrt(config.bitrate_bps / channels)));
}

Status check_methods(const EncoderConfig& config) {
  if (config.psy_model == PsyModel::sone && config.search == Search::trellis) return {};
  if (object_type_of(config.codec) != ObjectType::lc) {
    return invalid_argument("aac-main and aac-ssr take only the sone model and the trellis search");
  }
  if ((config.psy_model != PsyModel::tgpp && config.psy_model != PsyModel::iso2) || config.search == Search::trellis) {
    return invalid_argument(
        "in AAC the sone model goes with the trellis search, and the iso2 and 3gpp models with the two-loop and 3gpp "
        "searches");
  }
  if (config.rate_mode == RateMode::quality)
    return invalid_argument("the standards' methods need a bitrate; they have no constant quality");
  return {};
}

Status check_limits(const StreamPlan& plan, const EncoderConfig& config, int framing_bits, int least_block_bits) {
  if (plan.max_block_bits < least_block_bits) {
    return invalid_argument(
        "a cap of " + to_string(config.max_packet_bytes) + " bytes a packet is too small; the least is " +
        to_string(transport::packet_bytes_for_block(config, plan.stream, (least_block_bits + 7) / 8)));
  }
  if (config.rate_mode == RateMode::quality) return {};
  constexpr int kLeastCodedBitsPerChannel = 64;
  const auto bps = [&](int block_bits) {
    return int64_t{block_bits + framing_bits} * plan.stream.sample_rate_hz / plan.stream.frame_length;
  };
  const int64_t most_bps = bps(plan.max_block_bits);
  const int64_t least_bps =
      std::min(most_bps, bps(least_block_bits + kLeastCodedBitsPerChannel * plan.layout.channels));
  if (config.bitrate_bps >= least_bps && config.bitrate_bps <= most_bps) return {};
  return invalid_argument(std::string(name(config.codec)) + " with " + to_string(config.format.channels) +
                          (config.format.channels == 1 ? " channel at " : " channels at ") +
                          to_string(config.format.sample_rate_hz) + " Hz" +
                          (config.max_packet_bytes > 0 ? " and this cap on a packet" : "") + " takes " +
                          to_string((least_bps + 999) / 1000) + " to " + to_string(most_bps / 1000) + " kbit/s, not " +
                          to_string(config.bitrate_bps / 1000));
}

}  // namespace

int silent_block_bits(const Layout& layout) {
  constexpr int kAlignedEndBits = 3 + 7;
  constexpr int kSingleBits = 33;
  constexpr int kPairBits = 47;
  int bits = kAlignedEndBits;
  for (const LayoutElement& element : layout.elements) {
    bits += element.channels() == 2 ? kPairBits : kSingleBits;
    if (element.id == ElementId::cce) bits += kVoiceOverExtraBits;
  }
  return bits;
}

Status StreamPlan::set_rate(const EncoderConfig& wanted, int extension_bits) {
  const int wanted_framing_bits = transport::framing_bits_per_packet(wanted, stream);
  SONE_TRY(check_limits(*this, wanted, wanted_framing_bits, silent_block_bits(layout) + extension_bits));
  config = wanted;
  if (config.aac.mpeg2) config.tools.noise_substitution = false;
  const int channels = considered_channels(stream);
  bandwidth_hz = std::min(config.bandwidth_hz > 0 ? config.bandwidth_hz : default_bandwidth_hz(config, channels),
                          stream.sample_rate_hz / 2);
  framing_bits = wanted_framing_bits;
  log2_lambda = typical_log2_lambda(config, channels);
  least_extension_bits = extension_bits;
  return {};
}

int StreamPlan::sfbs_below(const Bands& bands, double hz) const {
  const double lines = 2 * hz * bands.lines() / stream.sample_rate_hz;
  int count = 1;
  while (count < bands.count() && bands.offsets[count] < lines) ++count;
  return count;
}

int StreamPlan::coded_sfbs(const Bands& bands, ElementId element) const {
  constexpr int kLfeLines = 12;  // ISO/IEC 13818-7, 8.4
  if (element != ElementId::lfe) return sfbs_below(bands, bandwidth_hz);
  return static_cast<int>(std::ranges::upper_bound(bands.offsets, kLfeLines) - bands.offsets.begin()) - 1;
}

int StreamPlan::allowance_bits(int64_t frame) const {
  if (config.rate_mode == RateMode::quality) return 0;
  const auto bytes_before = [&](int64_t count) {
    return count * (int64_t{config.bitrate_bps} * stream.frame_length - int64_t{framing_bits} * stream.sample_rate_hz) /
           (8 * int64_t{stream.sample_rate_hz});
  };
  const int64_t phase = frame % (8 * stream.sample_rate_hz);  // the sizes repeat, and an endless stream cannot overflow
  return 8 * static_cast<int>(bytes_before(phase + 1) - bytes_before(phase));
}

int StreamPlan::reservoir_capacity_bits() const {
  const int largest_allowance = allowance_bits(0) + 8;
  const int usual_bits = is_low_delay()
                             ? std::min(config.bitrate_bps / 1000 * kLowDelayReservoirMs, kMostLowDelayReservoirBits)
                             : max_block_bits;
  return std::clamp(max_block_bits - largest_allowance, 0, config.max_reservoir_bits.value_or(usual_bits) / 8 * 8);
}

int StreamPlan::spare_bits(int extension_bits) const {
  const bool has_allowance = config.rate_mode != RateMode::quality;
  const int block_bits = has_allowance ? std::min(allowance_bits(0), max_block_bits) : max_block_bits;
  return block_bits - silent_block_bits(layout) - extension_bits;
}

search::RateRule StreamPlan::rate_rule() const {
  return {.mode = config.rate_mode,
          .log2_lambda = log2_lambda,
          .max_frame_bits = max_block_bits,
          .allowance_bits = allowance_bits(0),
          .capacity_bits = reservoir_capacity_bits(),
          .refills = config.effort != Effort::fast};
}

int StreamPlan::frames_per_segment() const {
  constexpr int kStereoFrames = 160;  // fewer for more channels, to bound the memory
  return std::clamp(2 * kStereoFrames / layout.channels, kStereoFrames / 5, kStereoFrames);
}

Result<StreamPlan> plan_stream(const EncoderConfig& config, const Tuning& tuning, int extension_bits,
                               const sbr::Header& sbr_header) {
  if (config.codec == Codec::he_aac_v2 && config.format.channels != 2) {
    return invalid_argument("he-aac-v2 takes two channels, not " + to_string(config.format.channels) + "; use he-aac");
  }
  SONE_TRY(check_methods(config));
  StreamPlan plan;
  plan.tuning = tuning;
  plan.stream = describe_stream(config);
  if (config.aac.matrix_mixdown) SONE_TRY(add_matrix_mixdown(*config.aac.matrix_mixdown, plan.stream));
  if (plan.is_low_delay() && plan.stream.channel_configuration == 0) {
    return invalid_argument(std::string(name(config.codec)) +
                            " takes only mono, stereo, 3.0, 4.0 with a back centre, 5.0, 5.1 and 7.1");
  }
  const auto layout = layout_of(plan.stream);
  SONE_TRY(layout);
  plan.layout = *layout;
  for (const LayoutElement& element : plan.layout.elements) {
    if (plan.is_low_delay() && has_sbr(config) && element.id != ElementId::lfe)
      plan.stream.sbr_headers.push_back(sbr_header);
  }
  if (config.aac.voice_over) add_voice_over(plan.layout);

  plan.max_block_bits = 8 * transport::max_block_bytes(config, plan.stream);
  SONE_TRY(plan.set_rate(config, extension_bits));
  return plan;
}

}  // namespace sone::aac
