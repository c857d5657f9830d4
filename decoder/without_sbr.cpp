// Takes the place of sbr/ and ps/ in a build without them. HE-AAC then decodes to its AAC core, at the core's rate.
#include <algorithm>
#include <vector>

#include "codec/aac/parameters.h"
#include "codec/format.h"
#include "codec/status.h"
#include "decoder/sbr/element_decoder.h"
#include "sone/resampler.h"

namespace sone::sbr {

/// Delays the core as downsampled SBR would, so that a container's record of the delay still holds.
class ElementDecoder::State {
 public:
  explicit State(const ElementConfig& config)
      : length(config.core_length),
        held(config.channels,
             std::vector<float>(length <= aac::kFrameLength512 ? kLowDelaySbrCoreSamples : kSbrDelayCoreSamples)) {}

  bool operator==(const State&) const = default;

  const int length;
  std::vector<std::vector<float>> held;  ///< For each channel.
};

ElementDecoder::ElementDecoder(const ElementConfig& config) : state_(std::make_unique<State>(config)) {}
ElementDecoder::ElementDecoder(const ElementDecoder& other) : state_(std::make_unique<State>(*other.state_)) {}
ElementDecoder& ElementDecoder::operator=(const ElementDecoder& other) { return *this = ElementDecoder(other); }
ElementDecoder::ElementDecoder(ElementDecoder&&) noexcept = default;
ElementDecoder& ElementDecoder::operator=(ElementDecoder&&) noexcept = default;
ElementDecoder::~ElementDecoder() = default;

int ElementDecoder::output_channels() const { return static_cast<int>(state_->held.size()); }
int ElementDecoder::output_length() const { return state_->length; }
bool ElementDecoder::found_parametric_stereo() const { return false; }

Status ElementDecoder::decode(std::span<const uint8_t> /*payload*/, CorePlanes core, OutputPlanes output) {
  conceal(core, output);
  return {};
}

/// What follows the payload cannot be found either.
Status ElementDecoder::read(BitReader& payload) {
  payload.seek(8 * payload.bytes().size());
  return {};
}

void ElementDecoder::render(CorePlanes core, OutputPlanes output) { conceal(core, output); }

void ElementDecoder::conceal(CorePlanes core, OutputPlanes output) {
  const auto to_unit_scale = [](float sample) { return sample / kFullScale; };
  for (size_t channel = 0; channel < core.size(); ++channel) {
    auto& held = state_->held[channel];
    const float* late = core[channel] + state_->length - held.size();
    std::transform(core[channel], late, std::copy(held.begin(), held.end(), output[channel]), to_unit_scale);
    std::transform(late, late + held.size(), held.begin(), to_unit_scale);
  }
}

void ElementDecoder::reset_like(const ElementDecoder& /*model*/) {
  for (auto& held : state_->held) std::ranges::fill(held, 0.0F);
}

void ElementDecoder::skip(int64_t /*frames*/) {}
bool ElementDecoder::operator==(const ElementDecoder& other) const { return *state_ == *other.state_; }

}  // namespace sone::sbr

namespace sone {

// The spline resampler works in SBR's filterbank. None can be made, so its other functions are never called.
class SplineResampler::State {};

Result<SplineResampler> SplineResampler::create(const PcmFormat& /*input*/, int /*output_rate_hz*/) {
  return unsupported("the spline resampler is part of SBR, and this sone was built without SBR and PS");
}

SplineResampler::SplineResampler(SplineResampler&&) noexcept = default;
SplineResampler& SplineResampler::operator=(SplineResampler&&) noexcept = default;
SplineResampler::~SplineResampler() = default;
std::span<const float> SplineResampler::write(std::span<const float> /*pcm*/) { return {}; }
std::span<const float> SplineResampler::flush() { return {}; }

}  // namespace sone
