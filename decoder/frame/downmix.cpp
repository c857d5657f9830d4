#include "decoder/frame/downmix.h"

#include <bit>
#include <numeric>

#include "codec/dsp/vector_math.h"
#include "codec/format.h"

namespace sone {
namespace {

using namespace speaker;

// With the speakers overhead, which are the bits from 0x800 up.
constexpr uint32_t kLeftSpeakers = kFrontLeft | kFrontLeftOfCentre | kBackLeft | kSideLeft | 0x9000;
constexpr uint32_t kRightSpeakers = kFrontRight | kFrontRightOfCentre | kBackRight | kSideRight | 0x24000;
constexpr uint32_t kFrontSpeakers = kFrontLeft | kFrontRight | kFrontCentre | kFrontLeftOfCentre | kFrontRightOfCentre;

using Weights = std::array<float, kMaxChannels>;

/// Of each channel in the output that takes `opposite` speakers not at all, and those in the middle at `middle_gain`.
Weights mix_weights(const PcmFormat& format, uint32_t opposite, float middle_gain, float surround_gain) {
  Weights weights{};
  uint32_t rest = format.channel_mask;
  for (int channel = 0; channel < format.channels; ++channel, rest &= rest - 1) {
    // Channels without a position count as left and right in turn.
    const uint32_t position = rest != 0 ? 1U << std::countr_zero(rest) : channel % 2 == 0 ? kFrontLeft : kFrontRight;
    if ((position & (opposite | kLowFrequency)) != 0) continue;
    weights[channel] = ((position & kFrontSpeakers) != 0 ? 1 : surround_gain) *
                       ((position & (kLeftSpeakers | kRightSpeakers)) != 0 ? 1 : middle_gain);
  }
  const float total = std::accumulate(weights.begin(), weights.end(), 0.0F);
  for (float& weight : weights) weight = total > 0 ? weight / total : 0;
  return weights;
}

}  // namespace

Weights Downmixer::weights_for(const PcmFormat& input, int outputs, int output, float surround_gain) {
  if (outputs == 1) return mix_weights(input, 0, 1, surround_gain);
  return mix_weights(input, output == 0 ? kRightSpeakers : kLeftSpeakers, 1 / std::numbers::sqrt2_v<float>,
                     surround_gain);
}

void Downmixer::apply(DecodedFrame& frame, float surround_gain) {
  if (target_ == Downmix::none || frame.length == 0) return;
  const int outputs = target_ == Downmix::mono ? 1 : 2;
  const PcmFormat input = frame.format;
  frame.format = {input.sample_rate_hz, outputs, default_channel_mask(outputs)};
  if (input.channels == 1) frame.planes[1] = frame.planes[0];
  if (input.channels <= outputs) return;

  for (int output = 0; output < outputs; ++output) {
    const Weights weights = weights_for(input, outputs, output, surround_gain);
    planes_[output].assign(frame.length, 0);
    for (int channel = 0; channel < input.channels; ++channel) {
      if (weights[channel] != 0)
        dsp::add_scaled(frame.planes[channel], weights[channel], frame.length, planes_[output].data());
    }
  }
  for (int output = 0; output < outputs; ++output) frame.planes[output] = planes_[output].data();
}

}  // namespace sone
