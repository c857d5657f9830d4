#include "encoder/mpa/layer3/stream_plan.h"

#include <algorithm>
#include <cmath>

#include "codec/mpa/layer3_frame.h"
#include "codec/status.h"

namespace sone::mpa::layer3 {
namespace {

/// Nothing above this is heard.
constexpr int kFullBandwidthHz = 20000;

/// What -q 5 averages on music, and how many steps of -q double that.
constexpr double kMiddleQualityBpsPerChannel = 80000;
constexpr double kQualityPerDoubling = 4;

float typical_log2_lambda(const EncoderConfig& config) {
  double quality = config.quality;
  if (config.rate_mode != RateMode::quality) {
    const double bandwidth_share = std::sqrt(std::min(1.0, config.format.sample_rate_hz / 32000.0));
    quality = 5 + kQualityPerDoubling * std::log2(config.bitrate_bps / (kMiddleQualityBpsPerChannel *
                                                                        config.format.channels * bandwidth_share));
  }
  // Distortion is counted by the granule, and the scale of quality by the frame of 1024 samples at 44.1 kHz.
  constexpr float kReferenceRateHz = 44100.0F * kGranuleLines / 1024;
  return search::log2_lambda_of_quality(static_cast<float>(std::clamp(quality, -4.0, 14.0))) +
         std::log2(static_cast<float>(config.format.sample_rate_hz) / kReferenceRateHz);
}

/// Overrides some of the constants that all formats share with values fitted to Layer III.
Tuning adapted(Tuning tuning, Effort effort) {
  tuning.treble_loss_db -= 3;
  tuning.importance_25_db += 2.3F;
  tuning.internal_noise_db += 3.5F;
  tuning.hole_price *= 0.65F;
  tuning.unmasking_high *= 0.4F;
  // The scalefactors' range often forces a finer step on a band, and the cost of that extrapolates well. So the trials
  // are spent on coarser steps.
  if (effort != Effort::fast) tuning.step_bias += 1.5F;
  return tuning;
}

}  // namespace

Status StreamPlan::set_rate(const EncoderConfig& wanted) {
  const Result<Header> changed = changed_stream_header(header, config.bitrate_bps, wanted);
  SONE_TRY(changed);
  config = wanted;
  header = *changed;
  log2_lambda = typical_log2_lambda(config);
  return {};
}

bool StreamPlan::allows_intensity() const {
  // From this bitrate up, intensity stereo would save few bits, and the image would flutter as it comes and goes.
  constexpr int kAmpleBps = 112000;
  constexpr float kAmpleQuality = 4;
  const bool has_ample_bits =
      config.rate_mode == RateMode::quality ? config.quality >= kAmpleQuality : config.bitrate_bps >= kAmpleBps;
  return header.mode == Mode::joint_stereo && config.tools.intensity_stereo && config.effort != Effort::fast &&
         !has_ample_bits;
}

int StreamPlan::frames_per_segment() const {
  constexpr int kGranules = 192;
  // An average bitrate is held over each segment, so it gains from long ones.
  return (config.rate_mode == RateMode::average ? 3 : 1) * kGranules / header.granules();
}

int StreamPlan::allowance_bits(int64_t frame) const {
  if (config.rate_mode == RateMode::quality) return 0;
  Header padded = header;
  padded.padding_bit = needs_padding(header, config.bitrate_bps, frame);
  return 8 * (padded.frame_bytes_at(config.bitrate_bps) - header.main_data_offset());
}

int StreamPlan::max_main_data_bits() const {
  const int most = header.granules() * header.channels() * (kMaxPart23Bits + 1);
  return is_constant() ? most : std::min(most, 8 * (header.frame_bytes() - header.main_data_offset()));
}

int StreamPlan::max_main_data_begin(int frame_bytes) const {
  constexpr int kDecoderBufferBytes = 7680 / 8;
  int most = header.max_main_data_begin();
  // A live stream does not wait a frame longer for a reservoir that the standard would not give it at all.
  const bool is_strict =
      config.mpa.strict_reservoir ||
      (config.live && is_constant() && header.frame_bytes_at(config.bitrate_bps) >= kDecoderBufferBytes);
  if (is_strict) most = std::clamp(kDecoderBufferBytes - frame_bytes, 0, most);
  return config.max_reservoir_bits ? std::min(most, *config.max_reservoir_bits / 8) : most;
}

int StreamPlan::reservoir_capacity_bits() const {
  const int unpadded_bytes = header.frame_bytes_at(config.bitrate_bps);
  const int bytes = max_main_data_begin(unpadded_bytes + 1);
  const int live_bytes = kLiveReservoirFrames * (unpadded_bytes - header.main_data_offset());
  return 8 * (config.live ? std::min(bytes, live_bytes) : bytes);
}

search::RateRule StreamPlan::rate_rule() const {
  return {.mode = config.rate_mode,
          .log2_lambda = log2_lambda,
          .max_frame_bits = max_main_data_bits(),
          .allowance_bits = allowance_bits(0),
          .capacity_bits = is_constant() ? reservoir_capacity_bits() : 0,
          .starts_empty = true,
          .refills = config.effort != Effort::fast};
}

Result<StreamPlan> plan_stream(const EncoderConfig& config, const Tuning& tuning) {
  const Result<Header> header = stream_header(config);
  SONE_TRY(header);
  if (config.search == Search::two_loop && config.rate_mode == RateMode::quality)
    return invalid_argument("the two-loop search needs a constant or average bitrate");
  const int bandwidth_hz =
      std::min(config.bandwidth_hz > 0 ? config.bandwidth_hz : kFullBandwidthHz, config.format.sample_rate_hz / 2);
  return StreamPlan{config, adapted(tuning, config.effort), *header, bandwidth_hz, typical_log2_lambda(config)};
}

}  // namespace sone::mpa::layer3
