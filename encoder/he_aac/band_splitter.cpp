#include "encoder/he_aac/band_splitter.h"

namespace sone::he_aac {
namespace {

/// How far a decoder's envelopes lag behind its analysis of the core: tHFGen - tHFAdj.
constexpr int kEnvelopeLagSlots = 6;
/// SBR frame f starts this many slots before slot 32 f of the analysis, which runs ahead of the input by as much as it
/// and the downsampler delay. The core's signal is then in step with the input.
constexpr int kLagSlots = (2 * aac::kCoreDelaySamples + dsp::kQmfDelay) / dsp::kQmfBands + kEnvelopeLagSlots;

}  // namespace

int64_t BandSplitter::core_start(int64_t frame) { return (frame * sbr::kFrameSlots - kLagSlots) * sbr::kCoreBands; }

int64_t BandSplitter::input_start(int64_t frame, bool with_ps) {
  return 2 * core_start(frame) + dsp::kQmfDelay + (with_ps ? ps::StereoEncoder::kLeadSamples : 0);
}

int BandSplitter::settling_frames(bool with_ps) {
  constexpr int kFilterbankFrames = 1;
  return kFilterbankFrames + (with_ps ? ps::StereoEncoder::kSettlingFrames : 0);
}

BandSplitter::BandSplitter(const StreamPlan& plan, const sbr::Setup& setup, const aac::LayoutElement& element)
    : plan_(plan),
      setup_(setup),
      element_(element),
      channels_(element.channels()),
      stereo_(plan.has_ps() ? std::make_unique<ps::StereoEncoder>(plan.ps_tuning) : nullptr),
      encoder_(setup, element.channels()) {
  adopt_setup(true);
}

void BandSplitter::start(int64_t first_filtered) {
  first_filtered_ = first_filtered;
  encoder_.restart();
}

void BandSplitter::adopt_setup(bool has_new_header) {
  if (has_new_header) encoder_.adopt_header();
  max_bytes_ = plan_.max_payload_bytes(setup_, element_.channels());
  if (!stereo_) return;
  max_stereo_bytes_ = ps::ParameterEncoder::kLeastBytes + (max_bytes_ - plan_.least_payload_bytes(setup_, 1)) / 2;
  stereo_->set_carrier({setup_.tables.kx, setup_.tables.k2, setup_.richness});
}

void BandSplitter::filter(const Pcm& input, int64_t frame, Pcm& core) {
  const int64_t start = input_start(frame, stereo_ != nullptr);
  if (stereo_ && frame == first_filtered_ + ps::StereoEncoder::kSettlingFrames) stereo_->restart();
  for (int c = 0; c < element_.channels(); ++c) {
    dsp::QmfSlot* slots = encoder_.advance(c);
    if (stereo_) {
      stereo_->downmix(input.at(0, start), input.at(1, start), slots);
    } else {
      channels_[c].analysis.analyse(input.at(element_.pcm_channel[c], start), sbr::kFrameSlots, slots);
    }
    channels_[c].downsampler.synthesise(slots, sbr::kFrameSlots, core.at(element_.pcm_channel[c], core_start(frame)));
  }
}

std::span<const uint8_t> BandSplitter::encode(bool has_header, bool ends_on_edge) {
  if (element_.id == aac::ElementId::lfe) return {};
  return encoder_.encode(
      {.has_header = has_header,
       .ends_on_edge = ends_on_edge,
       .max_bytes = max_bytes_,
       .extended_data = stereo_ ? stereo_->encode(has_header, max_stereo_bytes_) : std::span<const uint8_t>()});
}

}  // namespace sone::he_aac
