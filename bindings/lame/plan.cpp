#include "bindings/lame/plan.h"

#include <climits>
#include <cmath>

#include "bindings/lame/rates.h"
#include "sone/encoder.h"

namespace sone::lame {
namespace {

constexpr float kDefaultCompressionRatio = 11.025F;  // 128 kbit/s for a CD
constexpr int kDefaultSpeedLevel = 3;
constexpr int kMostFreeFormatKbps = 640;

/// What a sample rate needs, so that LAME does not lower it unasked.
struct RateNeeds {
  int rate_hz;
  int least_kbps[2];  ///< For one channel and for two.
  int least_lowpass_hz;
  float vbr_level_below;
};

constexpr RateNeeds kRateNeeds[] = {
    {48000, {60, 120}, 15970, 6.5F}, {44100, {60, 104}, 15260, 6.5F}, {32000, {44, 72}, 11230, 8.0F},
    {24000, {36, 52}, 9980, 8.5F},   {22050, {28, 44}, 7240, 9.05F},  {16000, {12, 28}, 5430, 9.4F},
    {12000, {12, 28}, 4520, 9.6F},   {11025, {12, 28}, 3980, 9.9F},   {8000, {0, 0}, 0, 10},
};

/// For each whole -V level: what LAME averages on stereo music, and the quality at which sone takes a few per cent
/// less.
struct VbrLevel {
  float kbps;
  float quality;
};

constexpr VbrLevel kVbrLevels[] = {{264, 7.8F},  {226, 6.8F},  {196, 5.9F}, {177, 5.25F}, {157, 4.6F}, {135, 3.9F},
                                   {118, 3.25F}, {105, 3.15F}, {89, 2.65F}, {73, 1.95F},  {30, 0.8F}};

float at_vbr_level(float level, float VbrLevel::*column) {
  const auto below = static_cast<int>(level);
  return std::lerp(kVbrLevels[below].*column, kVbrLevels[below + 1].*column, level - static_cast<float>(below));
}

/// Up to 32 kHz the next legal rate above the input's, and beyond that the next below.
int highest_output_rate_hz(int input_rate_hz) {
  if (input_rate_hz < 32000) return nearest_sample_rate(Codec::mp3, input_rate_hz);
  return input_rate_hz < 44100 ? 32000 : input_rate_hz < 48000 ? 44100 : 48000;
}

bool affords(const Settings& settings, const RateNeeds& needs) {
  if (settings.lowpass_hz > 0 && settings.lowpass_hz < needs.least_lowpass_hz) return false;
  if (settings.is_constant_quality()) return settings.vbr_level < needs.vbr_level_below;
  const int kbps = settings.vbr == kAverage ? settings.mean_kbps : settings.constant_kbps;
  return settings.lowpass_hz != 0 || kbps <= 0 || kbps >= needs.least_kbps[settings.output_channels() - 1];
}

int choose_output_rate_hz(const Settings& settings) {
  const int highest_hz = highest_output_rate_hz(settings.input_rate_hz);
  const auto suits = [&](const RateNeeds& needs) { return needs.rate_hz <= highest_hz && affords(settings, needs); };
  return std::ranges::find_if(kRateNeeds, suits)->rate_hz;
}

int nearest_kbps(const Settings& settings, double kbps) {
  return std::ranges::min(bitrates_kbps(version_of(settings.output_rate_hz)), {},
                          [&](int legal) { return std::abs(legal - kbps); });
}

float pcm_kbps(const Settings& settings) {
  return 0.016F * static_cast<float>(settings.output_rate_hz * settings.output_channels());
}

void resolve_constant_bitrate(Settings& settings) {
  int& kbps = settings.constant_kbps;
  if (kbps == 0) {
    const float ratio = settings.compression_ratio > 0 ? settings.compression_ratio : kDefaultCompressionRatio;
    kbps = static_cast<int>(std::clamp<float>(pcm_kbps(settings) / ratio, 1, kMostFreeFormatKbps));
  }
  if (settings.free_format == 0) kbps = nearest_kbps(settings, kbps);
  settings.mean_kbps = kbps;
}

void resolve_variable_bitrate(Settings& settings) {
  settings.free_format = 0;
  settings.min_kbps = nearest_kbps(settings, settings.min_kbps);
  settings.max_kbps = nearest_kbps(settings, settings.max_kbps > 0 ? settings.max_kbps : INT_MAX);
  settings.mean_kbps = std::max(settings.min_kbps, std::min(settings.mean_kbps, settings.max_kbps));
}

Status check_possible(const Settings& settings) {
  const auto refusal = [](const char* cause) { return Error{ErrorCode::invalid_argument, cause}; };
  if (settings.force_short_blocks > 0) return refusal("sone cannot be made to use short blocks only");
  if (settings.emphasis == kEmphasisReserved) return refusal("the emphasis 2 is reserved; use 0, 1 or 3");
  if (settings.vbr != kConstant && settings.min_kbps > settings.max_kbps)
    return refusal("the least bitrate is above the greatest");
  if (settings.vbr == kConstant && (settings.constant_kbps < 0 || settings.constant_kbps > kMostFreeFormatKbps))
    return refusal("free format takes 8 to 640 kbit/s");
  if (settings.highpass_hz >= settings.output_rate_hz / 2)
    return refusal("the high-pass filter must lie below half the output's sample rate");
  return {};
}

MpaChannelMode channel_mode(const Settings& settings) {
  if (settings.mode == kStereo) return MpaChannelMode::stereo;
  if (settings.mode == kDualChannel) return MpaChannelMode::dual_channel;
  return settings.force_mid_side != 0 ? MpaChannelMode::mid_side : MpaChannelMode::joint_stereo;
}

}  // namespace

Result<Settings> resolve(Settings settings) {
  if (settings.input_channels == 1) settings.mode = kMono;
  if (settings.mode == kModeNotSet) settings.mode = kJointStereo;
  if (settings.speed_level < 0) settings.speed_level = kDefaultSpeedLevel;
  settings.no_short_blocks = std::max(settings.no_short_blocks, 0);
  settings.force_short_blocks = std::max(settings.force_short_blocks, 0);

  // A compression ratio counts first, then the constant bitrate, and then a mean bitrate that the caller has changed.
  if (settings.vbr == kConstant && settings.constant_kbps == 0 && settings.mean_kbps != kDefaultMeanKbps)
    settings.constant_kbps = settings.mean_kbps;
  if (settings.vbr == kConstant && settings.compression_ratio > 0) settings.constant_kbps = 0;
  if (settings.output_rate_hz == 0) settings.output_rate_hz = choose_output_rate_hz(settings);
  (settings.vbr == kConstant ? resolve_constant_bitrate : resolve_variable_bitrate)(settings);
  if (settings.vbr == kAverage) settings.constant_kbps = settings.mean_kbps;
  if (const Status possible = check_possible(settings); !possible) return possible.error();

  const float kbps = settings.is_constant_quality()
                         ? at_vbr_level(settings.vbr_level, &VbrLevel::kbps) * 0.5F * settings.output_channels()
                         : static_cast<float>(settings.mean_kbps);
  settings.compression_ratio = pcm_kbps(settings) / kbps;
  settings.lowpass_hz = std::min(settings.lowpass_hz, settings.output_rate_hz / 2);
  return settings;
}

EncoderConfig encoder_config(const Settings& settings) {
  EncoderConfig config;
  config.format = {settings.output_rate_hz, settings.output_channels(), 0};
  config.codec = Codec::mp3;
  config.container = Container::mpa;
  config.live = true;

  config.rate_mode = settings.vbr == kConstant  ? RateMode::constant
                     : settings.vbr == kAverage ? RateMode::average
                                                : RateMode::quality;
  config.bitrate_bps = 1000 * settings.mean_kbps;
  config.quality = at_vbr_level(settings.vbr_level, &VbrLevel::quality);
  if (settings.vbr != kConstant) {
    config.mpa.min_bitrate_bps = 1000 * settings.min_kbps;
    config.max_packet_bytes = largest_frame_bytes(settings.output_rate_hz, settings.max_kbps);
  }
  if (settings.no_reservoir != 0) config.max_reservoir_bits = 0;

  config.effort = settings.speed_level <= 1 ? Effort::best : settings.speed_level <= 6 ? Effort::normal : Effort::fast;
  config.bandwidth_hz = settings.lowpass_hz < 0 ? settings.output_rate_hz / 2 : settings.lowpass_hz;
  config.tools.block_switching = settings.no_short_blocks == 0;
  config.tools.intensity_stereo = false;  // LAME's joint stereo keeps the phase between channels

  config.crc = settings.crc != 0;
  config.mpa.channel_mode = channel_mode(settings);
  config.mpa.strict_reservoir = settings.buffer_constraint == 1;
  config.mpa.free_format = settings.free_format != 0;
  config.mpa.copyright = settings.copyright != 0;
  config.mpa.original = settings.original != 0;
  config.mpa.private_bit = settings.private_bit != 0;
  if (settings.emphasis == kEmphasis5015) config.mpa.emphasis = MpaEmphasis::us_50_15;
  if (settings.emphasis == kEmphasisJ17) config.mpa.emphasis = MpaEmphasis::ccitt_j17;
  return config;
}

}  // namespace sone::lame
