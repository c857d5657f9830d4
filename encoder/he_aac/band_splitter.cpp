#include "encoder/he_aac/band_splitter.h"

#include <algorithm>

namespace sone::sbr {
namespace {

/// Frames from one header to the next: how long a decoder that joins the stream waits for the high band.
constexpr int kHeaderPeriod = 16;

/// How far a decoder's envelopes lag behind its analysis of the core: tHFGen - tHFAdj.
constexpr int kEnvelopeLagSlots = 6;
/// SBR frame f starts this many slots before slot 32 f of the analysis, which runs ahead of the input by as much as it
/// and the downsampler delay. The core's signal is then in step with the input.
constexpr int kLagSlots = (2 * aac::CoreCoder::kDelaySamples + dsp::kQmfDelay) / dsp::kQmfBands + kEnvelopeLagSlots;
/// Where frame 0 starts, in the input and in the core's signal.
constexpr int kInputOrigin = dsp::kQmfDelay - kLagSlots * dsp::kQmfBands;
constexpr int kCoreOrigin = -kLagSlots * kCoreBands;

/// After this many frames, the filterbanks have forgotten what came before them.
constexpr int kSettlingFrames = 1;

constexpr int whole_frames(int core_samples) { return (core_samples + aac::kFrameLength - 1) / aac::kFrameLength; }
int frames_before(const Framing& core, bool parametric_stereo) {
  return std::max(0, whole_frames(core.history + kCoreOrigin)) + kSettlingFrames +
         (parametric_stereo ? ps::StereoEncoder::kSettlingFrames : 0);
}
int frames_after(const Framing& core) { return whole_frames(core.lookahead - kCoreOrigin); }

}  // namespace

Framing BandSplitter::framing(const Framing& core) {
  return {.history = frames_before(core, true) * kFrameSamples - kInputOrigin,
          .lookahead = frames_after(core) * kFrameSamples + kInputOrigin + ps::StereoEncoder::kLeadSamples,
          .frames_per_segment = core.frames_per_segment,
          .sequential = core.sequential};
}

int BandSplitter::least_bytes(const Setup& setup, int channels, bool parametric_stereo) {
  return least_payload_bytes(setup.tables, channels) + (parametric_stereo ? ps::ParameterEncoder::kLeastBytes : 0);
}

BandSplitter::BandSplitter(const Setup& setup, const aac::LayoutElement& element, bool parametric_stereo,
                           const Framing& core, int max_bytes)
    : element_(element),
      frames_before_(frames_before(core, parametric_stereo)),
      frames_after_(frames_after(core)),
      max_bytes_(max_bytes),
      max_stereo_bytes_(ps::ParameterEncoder::kLeastBytes + (max_bytes - least_bytes(setup, 1, true)) / 2),
      channels_(element.channels()),
      stereo_(parametric_stereo ? std::make_unique<ps::StereoEncoder>(setup) : nullptr),
      encoder_(setup, element.channels()) {}

void BandSplitter::split(const Segment& segment, std::span<const float*> core_pcm, const PayloadSink& sink) {
  const int end = segment.frames + frames_after_;
  for (int c = 0; c < element_.channels(); ++c) {
    channels_[c].core_pcm.resize(static_cast<size_t>(frames_before_ + end) * aac::kFrameLength);
    core_pcm[element_.pcm_channel[c]] = &channels_[c].core_pcm[frames_before_ * aac::kFrameLength - kCoreOrigin];
  }
  encoder_.restart();
  for (int frame = -frames_before_; frame < end; ++frame) {
    if (stereo_ && frame == ps::StereoEncoder::kSettlingFrames - frames_before_) stereo_->restart();
    filter_frame(segment, frame);
    if (frame > 0 && frame <= segment.frames && element_.id != aac::ElementId::lfe)
      sink(frame - 1, encode_frame(segment, frame - 1));
  }
}

void BandSplitter::filter_frame(const Segment& segment, int frame) {
  const int start = frame * kFrameSamples + kInputOrigin;
  for (int c = 0; c < element_.channels(); ++c) {
    Channel& channel = channels_[c];
    dsp::QmfSlot* slots = encoder_.advance(c);
    if (stereo_) {
      const int ahead = start + ps::StereoEncoder::kLeadSamples;
      stereo_->downmix(segment.pcm[0] + ahead, segment.pcm[1] + ahead, slots);
    } else {
      channel.analysis.analyse(segment.pcm[element_.pcm_channel[c]] + start, kFrameSlots, slots);
    }
    channel.downsampler.synthesise(slots, kFrameSlots,
                                   &channel.core_pcm[static_cast<size_t>(frames_before_ + frame) * aac::kFrameLength]);
  }
}

std::span<const uint8_t> BandSplitter::encode_frame(const Segment& segment, int frame) {
  const bool has_header = frame % kHeaderPeriod == 0;
  return encoder_.encode(
      {.has_header = has_header,
       .ends_on_edge = frame == segment.frames - 1,
       .max_bytes = max_bytes_,
       .extended_data = stereo_ ? stereo_->encode(has_header, max_stereo_bytes_) : std::span<const uint8_t>()});
}

}  // namespace sone::sbr
