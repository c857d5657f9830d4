#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>
#include <vector>

#include "codec/dsp/qmf.h"
#include "codec/status.h"
#include "sone/resampler.h"

namespace sone {
namespace {

constexpr int kLargestRatio = 16;
constexpr int kBlockSlots = 8;
constexpr int kBlockLength = kBlockSlots * dsp::kQmfBands;
/// A point of the spline depends on this many samples, and lies between the middle two.
constexpr int kSplineTaps = 4;

/// The cubic B-spline through x[0..3], a fraction t of the way from x[1] to x[2].
float spline(const float* x, float t) {
  const auto outer = [](float u) { return u * u * u; };
  const auto inner = [](float u) { return (3 * u - 6) * u * u + 4; };
  return (outer(1 - t) * x[0] + inner(t) * x[1] + inner(1 - t) * x[2] + outer(t) * x[3]) / 6;
}

/// 0 for the bands that reach past the new Nyquist frequency; for the others, what undoes the spline's droop of sinc^4.
dsp::QmfRow band_gains(int input_rate_hz, int output_rate_hz) {
  constexpr double kBandReach = 1.5;  // how far above its lower edge a band has faded out
  dsp::QmfRow gains{};
  for (int k = 0; (k + kBandReach) * input_rate_hz <= 1.0 * dsp::kQmfBands * output_rate_hz; ++k) {
    const double angle = std::numbers::pi * (k + 0.5) / (2 * dsp::kQmfBands);
    gains[k] = static_cast<float>(std::pow(angle / std::sin(angle), 4));
  }
  return gains;
}

/// Limits the bandwidth of one channel, block by block.
class BandLimiter {
 public:
  void set_input(int index, float sample) { input_[index] = sample; }
  /// The latest block, preceded by the last kSplineTaps - 1 samples of the one before.
  const float* output() const { return output_.data(); }

  void filter_block(const dsp::QmfRow& gains) {
    std::array<dsp::QmfSlot, kBlockSlots> slots;
    analysis_.analyse(input_.data(), kBlockSlots, slots.data());
    for (dsp::QmfSlot& slot : slots) {
      for (int k = 0; k < dsp::kQmfBands; ++k) {
        slot.re[k] *= gains[k];
        slot.im[k] *= gains[k];
      }
    }
    std::copy(output_.begin() + kBlockLength, output_.end(), output_.begin());
    synthesis_.synthesise(slots.data(), kBlockSlots, &output_[kSplineTaps - 1]);
  }

 private:
  dsp::QmfAnalysis analysis_{dsp::kQmfBands};
  dsp::QmfSynthesis synthesis_{dsp::kQmfBands};
  std::array<float, kBlockLength> input_{};
  std::array<float, kSplineTaps - 1 + kBlockLength> output_{};
};

}  // namespace

class SplineResampler::State {
 public:
  State(const PcmFormat& input, int output_rate_hz)
      : input_rate_hz_(input.sample_rate_hz),
        output_rate_hz_(output_rate_hz),
        gains_(band_gains(input.sample_rate_hz, output_rate_hz)),
        channels_(input.channels) {}

  std::span<const float> write(std::span<const float> pcm) {
    output_.clear();
    for (const float value : pcm) take(value, std::numeric_limits<int64_t>::max());
    return output_;
  }

  std::span<const float> flush() {
    output_.clear();
    const int64_t length = progress_.taken;
    while (next_position() < length) take(0, length);
    channels_.assign(channels_.size(), {});
    progress_ = {};
    return output_;
  }

 private:
  /// The input sample at or before the next output sample.
  int64_t next_position() const { return progress_.given * input_rate_hz_ / output_rate_hz_; }

  /// Output is made for the input up to `length` only.
  void take(float value, int64_t length) {
    channels_[progress_.channel].set_input(static_cast<int>(progress_.taken % kBlockLength), value);
    if (++progress_.channel < channels_.size()) return;
    progress_.channel = 0;
    if (++progress_.taken % kBlockLength != 0) return;
    for (BandLimiter& channel : channels_) channel.filter_block(gains_);
    sample_block(length);
  }

  void sample_block(int64_t length) {
    const int64_t origin = progress_.taken - kBlockLength - (kSplineTaps - 1) - dsp::kQmfDelay;  // of output()[0]
    for (; next_position() < length; ++progress_.given) {
      const int64_t first_tap = next_position() - 1 - origin;
      if (first_tap >= kBlockLength) return;
      const int64_t remainder = progress_.given * input_rate_hz_ % output_rate_hz_;
      const float fraction = static_cast<float>(remainder) / static_cast<float>(output_rate_hz_);
      for (const BandLimiter& channel : channels_) output_.push_back(spline(channel.output() + first_tap, fraction));
    }
  }

  struct Progress {
    size_t channel = 0;  // of the next value
    int64_t taken = 0;   // samples of each channel
    int64_t given = 0;
  };

  int input_rate_hz_;
  int output_rate_hz_;
  dsp::QmfRow gains_;
  std::vector<BandLimiter> channels_;
  Progress progress_;
  std::vector<float> output_;
};

Result<SplineResampler> SplineResampler::create(const PcmFormat& input, int output_rate_hz) {
  if (input.channels < 1 || input.channels > kMaxChannels) {
    return invalid_argument("the resampler takes 1 to " + std::to_string(kMaxChannels) + " channels");
  }
  if (output_rate_hz >= input.sample_rate_hz || int64_t{output_rate_hz} * kLargestRatio < input.sample_rate_hz) {
    return invalid_argument("the resampler's output rate must be below the input's, and at least a sixteenth of it");
  }
  return SplineResampler(std::make_unique<State>(input, output_rate_hz));
}

SplineResampler::SplineResampler(std::unique_ptr<State> state) : state_(std::move(state)) {}
SplineResampler::SplineResampler(SplineResampler&&) noexcept = default;
SplineResampler& SplineResampler::operator=(SplineResampler&&) noexcept = default;
SplineResampler::~SplineResampler() = default;

std::span<const float> SplineResampler::write(std::span<const float> pcm) { return state_->write(pcm); }
std::span<const float> SplineResampler::flush() { return state_->flush(); }

}  // namespace sone
