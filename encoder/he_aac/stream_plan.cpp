#include "encoder/he_aac/stream_plan.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "codec/aac/syntax.h"
#include "codec/status.h"
#include "encoder/aac/range_compressor.h"
#include "encoder/ps/parameter_encoder.h"
#include "encoder/sbr/element_encoder.h"

namespace sone::he_aac {
namespace {

/// The scale of quality lies this far below that of AAC-LC, at the bitrates where SBR pays.
constexpr float kQualityOffset = 4;
/// What a quality of 5 is set up for, and how many steps of quality double it.
constexpr double kMiddleQualityBpsPerChannel = 22000;
constexpr double kQualityPerDoubling = 3.6;
/// A single channel sounds like a channel of a pair that has this share of its bitrate, since a pair's channels have
/// much in common.
constexpr double kLoneChannelShare = 0.58;
/// An element's SBR data may take this share of the bits that a silent core leaves it.
constexpr double kMostSideShare = 0.6;

int count_core_channels(const EncoderConfig& config) {
  if (config.codec == Codec::he_aac_v2) return 1;
  aac::AudioSpecificConfig stream;
  aac::describe_channels(config.format.channels, config.format.channel_mask, stream);
  return aac::considered_channels(stream);
}

double bps_per_channel(const EncoderConfig& config, int core_channels) {
  if (config.rate_mode == RateMode::quality)
    return kMiddleQualityBpsPerChannel * std::exp2((config.quality - 5) / kQualityPerDoubling);
  return config.bitrate_bps * (core_channels == 1 ? kLoneChannelShare : 1.0 / core_channels);
}

int stop_hz(const sbr::Setup& setup) {
  return static_cast<int>(std::ceil(static_cast<float>(setup.tables.k2) * setup.qmf_band_hz()));
}

int least_bytes(const sbr::Setup& setup, Codec codec, int channels) {
  return sbr::least_payload_bytes(setup, channels) +
         (codec == Codec::he_aac_v2 ? ps::ParameterEncoder::kLeastBytes : 0);
}

/// The fill elements that must fit in every frame. A pair needs less than two single channels.
int least_extension_bits(const sbr::Setup& setup, const EncoderConfig& config, int core_channels) {
  return core_channels * aac::fill_element_bits(least_bytes(setup, config.codec, 1)) +
         aac::range_compressor_bits(config);
}

EncoderConfig core_config(EncoderConfig config, const sbr::Setup& setup) {
  config.bandwidth_hz =
      static_cast<int>((static_cast<float>(setup.tables.kx) - setup.tuning.sbr_core_gap) * setup.qmf_band_hz());
  config.quality -= kQualityOffset;
  // Each decoder makes its own noise, and patches of it would come out at levels that differ by decibels.
  config.tools.noise_substitution = false;
  return config;
}

/// Low-delay SBR sends its envelopes twice as often, and so measures better with coarser ones over a narrower core.
sbr::Tuning adapted(sbr::Tuning tuning, Codec codec) {
  if (codec != Codec::aac_eld) return tuning;
  tuning.sbr_precision_bits *= 0.7F;
  tuning.sbr_crossover_hz *= 0.92F;
  return tuning;
}

}  // namespace

Status StreamPlan::set_rate(const EncoderConfig& wanted) {
  const int channels = aac::considered_channels(core.stream);
  const sbr::Setup suiting = catalogue.setup_for(bps_per_channel(wanted, channels));
  SONE_TRY(core.set_rate(core_config(wanted, suiting), least_extension_bits(suiting, wanted, channels)));
  setup = suiting;
  return {};
}

int StreamPlan::delay_samples() const {
  if (!core.is_low_delay()) return 2 * (core.delay_samples() + kSbrDelayCoreSamples);
  const int downsampler_samples = rate_factor() == 2 ? dsp::kLowDelayQmfDelay : 0;
  return rate_factor() * (core.delay_samples() + kLowDelaySbrCoreSamples) + downsampler_samples;
}

int StreamPlan::bandwidth_hz() const { return stop_hz(setup); }

int StreamPlan::least_payload_bytes(const sbr::Setup& in_force, int channels) const {
  return least_bytes(in_force, core.config.codec, channels);
}

int StreamPlan::max_payload_bytes(const sbr::Setup& in_force, int channels) const {
  const int all_channels = aac::considered_channels(core.stream);
  const int spare_bits = core.spare_bits(least_extension_bits(in_force, core.config, all_channels));
  const int share_bytes = static_cast<int>(kMostSideShare * spare_bits * channels / all_channels) / 8 - 1;
  const int least = least_payload_bytes(in_force, channels);
  return std::clamp<int>(least + share_bytes, least, aac::FillElement().payload.capacity());
}

Result<StreamPlan> plan_stream(const EncoderConfig& config, const Tuning& tuning) {
  const int channels = count_core_channels(config);
  sbr::SetupCatalogue catalogue(config, adapted(tuning.sbr, config.codec));
  const sbr::Setup setup = catalogue.setup_for(bps_per_channel(config, channels));
  if (config.bandwidth_hz > 0 && stop_hz(setup) > config.bandwidth_hz) {
    return invalid_argument(std::string(name(config.codec)) + " at " + std::to_string(config.format.sample_rate_hz) +
                            " Hz has a bandwidth of at least " + std::to_string(stop_hz(setup)) +
                            " Hz; for less, do without SBR");
  }
  const auto core = aac::plan_stream(core_config(config, setup), tuning.core,
                                     least_extension_bits(setup, config, channels), setup.header);
  SONE_TRY(core);
  return StreamPlan{*core, std::move(catalogue), setup, tuning.ps};
}

}  // namespace sone::he_aac
