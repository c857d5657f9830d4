#include "encoder/he_aac/he_aac_encoder.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <string>
#include <vector>

#include "codec/aac/syntax.h"
#include "codec/format.h"
#include "codec/status.h"
#include "encoder/aac/core_coder.h"
#include "encoder/he_aac/band_splitter.h"

namespace sone::he_aac {
namespace {

using sbr::BandSplitter;
using sbr::Setup;

/// The scale of quality lies this far below that of AAC-LC, at the bitrates where SBR pays.
constexpr float kQualityOffset = 4;
/// What a quality of 5 is set up for, and how many steps of quality double it.
constexpr double kMiddleQualityBpsPerChannel = 22000;
constexpr double kQualityPerDoubling = 3.6;
/// A channel alone gets as far with its bits as one of a pair, which shares much with the other, with this share.
constexpr double kLoneChannelShare = 0.75;
/// An element's SBR data may take this share of the bits that a silent core leaves it.
constexpr double kMostSideShare = 0.6;

int core_channels(const EncoderConfig& config) {
  if (config.codec == Codec::he_aac_v2) return 1;
  aac::AudioSpecificConfig stream;
  aac::describe_channels(config.format.channels, config.format.channel_mask, stream);
  return aac::considered_channels(stream);
}

double bps_per_channel(const EncoderConfig& config) {
  if (config.rate_mode == RateMode::quality)
    return kMiddleQualityBpsPerChannel * std::exp2((config.quality - 5) / kQualityPerDoubling);
  const int channels = core_channels(config);
  return config.bitrate_bps * (channels == 1 ? kLoneChannelShare : 1.0 / channels);
}

int stop_hz(const Setup& setup) {
  return static_cast<int>(std::ceil(static_cast<float>(setup.tables.k2) * setup.qmf_band_hz()));
}

/// The fill elements that must fit in every frame. A pair needs less than two single channels.
int least_extension_bits(const EncoderConfig& config, const Setup& setup) {
  return core_channels(config) *
         aac::fill_element_bits(BandSplitter::least_bytes(setup, 1, config.codec == Codec::he_aac_v2));
}

/// The longest payload of an element, which leaves every other its share.
int max_payload_bytes(const aac::StreamPlan& plan, const Setup& setup, int channels) {
  const bool has_allowance = plan.config.rate_mode != RateMode::quality;
  const int frame_bits = has_allowance ? std::min(plan.allowance_bits(0), plan.max_block_bits) : plan.max_block_bits;
  const int spare_bits = frame_bits - aac::silent_block_bits(plan.layout) - least_extension_bits(plan.config, setup);
  const int share_bytes = static_cast<int>(kMostSideShare * spare_bits * channels / core_channels(plan.config)) / 8 - 1;
  const int least = BandSplitter::least_bytes(setup, channels, plan.config.codec == Codec::he_aac_v2);
  return std::clamp<int>(least + share_bytes, least, aac::FillElement().payload.capacity());
}

/// Splits each element of a whole segment, then hands the low bands and the payloads to the core.
class HeAacCoder final : public SegmentCoder {
 public:
  HeAacCoder(const aac::StreamPlan& plan, const Setup& setup)
      : core_(aac::make_core_coder(plan)), core_pcm_(plan.layout.channels) {
    for (const aac::LayoutElement& element : plan.layout.elements) {
      splitters_.emplace_back(setup, element, plan.config.codec == Codec::he_aac_v2, aac::core_framing(plan),
                              max_payload_bytes(plan, setup, element.channels()));
    }
  }

  void encode(const Segment& segment, PacketQueue& packets) override {
    extensions_.resize(segment.frames * splitters_.size());
    for (size_t i = 0; i < splitters_.size(); ++i) {
      splitters_[i].split(segment, core_pcm_, [&](int frame, std::span<const uint8_t> payload) {
        extensions_[frame * splitters_.size() + i].payload.assign(payload);
      });
    }
    Segment core_segment = segment;
    core_segment.pcm = core_pcm_;
    core_->encode(core_segment, extensions_, packets);
  }

 private:
  std::unique_ptr<aac::CoreCoder> core_;
  std::deque<BandSplitter> splitters_;
  std::vector<const float*> core_pcm_;
  std::vector<aac::FillElement> extensions_;
};

class HeAacEncoder final : public FormatEncoder {
 public:
  HeAacEncoder(const aac::StreamPlan& plan, const Setup& setup)
      : plan_(plan),
        setup_(setup),
        info_{BandSplitter::kFrameSamples, BandSplitter::kDelaySamples, stop_hz(setup),
              write_audio_specific_config(plan_.stream)} {}

  const EncoderInfo& info() const override { return info_; }
  Framing framing() const override { return BandSplitter::framing(aac::core_framing(plan_)); }
  std::unique_ptr<SegmentCoder> make_coder() const override { return std::make_unique<HeAacCoder>(plan_, setup_); }

 private:
  aac::StreamPlan plan_;
  Setup setup_;
  EncoderInfo info_;
};

}  // namespace

Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning) {
  const Setup setup = make_setup(config, tuning.sbr, bps_per_channel(config));
  if (config.bandwidth_hz > 0 && stop_hz(setup) > config.bandwidth_hz) {
    return invalid_argument(std::string(name(config.codec)) + " at " + std::to_string(setup.rate_hz) +
                            " Hz has a bandwidth of at least " + std::to_string(stop_hz(setup)) +
                            " Hz; for less, use aac");
  }
  EncoderConfig core_config = config;
  core_config.bandwidth_hz =
      static_cast<int>((static_cast<float>(setup.tables.kx) - tuning.sbr.sbr_core_gap) * setup.qmf_band_hz());
  core_config.quality -= kQualityOffset;
  // Each decoder makes its own noise, and patches of it would come out at levels that differ by decibels.
  core_config.tools.noise_substitution = false;
  auto plan = aac::plan_stream(core_config, tuning.core, least_extension_bits(config, setup));
  SONE_TRY(plan);
  return std::unique_ptr<FormatEncoder>(std::make_unique<HeAacEncoder>(*plan, setup));
}

}  // namespace sone::he_aac
