#include "encoder/he_aac/band_splitter.h"

#include <algorithm>

namespace sone::he_aac {
namespace {

dsp::QmfKind kind_of(const StreamPlan& plan) {
  return plan.core.is_low_delay() ? dsp::QmfKind::low_delay : dsp::QmfKind::complex;
}

}  // namespace

/// Ordinary SBR's frame starts some slots before the same frame of the analysis, which runs ahead of the input by as
/// much as it and the downsampler delay. The core's signal is then in step with the input. AAC-ELD cannot wait for
/// that.
int64_t BandSplitter::core_start(const StreamPlan& plan, int64_t frame) {
  const int lag_slots = (2 * plan.core.delay_samples() + dsp::kQmfDelay) / dsp::kQmfBands + sbr::kEnvelopeDelaySlots;
  return frame * plan.core.stream.frame_length - (plan.core.is_low_delay() ? 0 : lag_slots * sbr::kCoreBands);
}

int64_t BandSplitter::input_start(const StreamPlan& plan, int64_t frame) {
  if (plan.core.is_low_delay()) return frame * plan.frame_length();
  return 2 * core_start(plan, frame) + dsp::kQmfDelay + (plan.has_ps() ? ps::StereoEncoder::kLeadSamples : 0);
}

int BandSplitter::settling_frames(bool with_ps) {
  constexpr int kFilterbankFrames = 1;
  return kFilterbankFrames + (with_ps ? ps::StereoEncoder::kSettlingFrames : 0);
}

BandSplitter::BandSplitter(const StreamPlan& plan, const sbr::Setup& setup, const aac::LayoutElement& element)
    : plan_(plan),
      setup_(setup),
      element_(element),
      channels_(element.channels(), {dsp::QmfAnalysis(sbr::kCoreBands * plan.rate_factor(), kind_of(plan)),
                                     dsp::QmfSynthesis(sbr::kCoreBands, kind_of(plan))}),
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
  const int64_t start = input_start(plan_, frame);
  const int slot_count = setup_.time_base.qmf_slots();
  if (stereo_ && frame == first_filtered_ + ps::StereoEncoder::kSettlingFrames) stereo_->restart();
  for (int c = 0; c < element_.channels(); ++c) {
    dsp::QmfSlot* slots = encoder_.advance(c);
    if (stereo_) {
      stereo_->downmix(input.at(0, start), input.at(1, start), slots);
    } else {
      channels_[c].analysis.analyse(input.at(element_.pcm_channel[c], start), slot_count, slots);
    }
    float* samples = core.at(element_.pcm_channel[c], core_start(plan_, frame));
    if (plan_.rate_factor() == 2) {
      channels_[c].downsampler.synthesise(slots, slot_count, samples);
    } else {
      std::copy_n(input.at(element_.pcm_channel[c], start), plan_.frame_length(), samples);
    }
  }
}

void BandSplitter::encode(sbr::FrameRequest request, aac::SbrPayload& payload) {
  if (element_.id == aac::ElementId::lfe) return;
  request.max_bytes = max_bytes_;
  if (stereo_) request.extended_data = stereo_->encode(request.stands_alone, max_stereo_bytes_);
  payload.fill.payload.assign(encoder_.encode(request));
  payload.bits = encoder_.payload_bits();
}

}  // namespace sone::he_aac
