#include "encoder/search/two_loop.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace sone::search {
namespace {

/// The formula of ISO/IEC 11172-3, C.1.5.4.4.1 rounds to the nearest whole number after taking off 0.0946.
constexpr float kRoundingOffset = 0.5F - 0.0946F;

class Loops {
 public:
  Loops(const LoopInput& input, LoopFormat& format)
      : input_(input), format_(format), bands_(static_cast<int>(input.edges.size()) - 1) {
    std::ranges::transform(input.lines, companded_.begin(),
                           [](float line) { return std::sqrt(std::abs(line) * std::sqrt(std::abs(line))); });
  }

  /// ISO/IEC 11172-3, C.1.5.4.3
  int outer_loop() {
    constexpr int kFirstStride = 32;
    int step = inner_loop(input_.least_step, kFirstStride);
    for (;;) {
      const BandSet distorted = distorted_bands(step);
      if (distorted.none() || !format_.amplify(distorted)) return bits_;
      step = inner_loop(step, 1);
    }
  }

 private:
  /// ISO/IEC 11172-3, C.1.5.4.4: the lowest common step from `step` up that fits, by successive approximation. It is
  /// the one saved.
  int inner_loop(int step, int stride) {
    int too_fine = step - 1;
    for (; !fits(step) && step < input_.most_step; stride *= 2) {
      too_fine = step;
      step = std::min(step + stride, input_.most_step);
    }
    while (step - too_fine > 1) {
      const int middle = too_fine + (step - too_fine) / 2;
      (fits(middle) ? step : too_fine) = middle;
    }
    if (saved_step_ != step) fits(step);
    return step;
  }

  bool fits(int step) {
    saved_step_.reset();
    bits_ = std::numeric_limits<int>::max();
    if (!quantise(step)) return false;
    saved_step_ = step;
    bits_ = format_.save(step, std::span(magnitudes_).first(input_.lines.size()));
    return bits_ <= input_.available_bits;
  }

  /// ISO/IEC 11172-3, C.1.5.4.4.1 and 2. False if a value is too large to code.
  bool quantise(int step) {
    float largest = 0;
    for (int band = 0; band < bands_; ++band) {
      const float gain = companded_gains()[step - format_.amplification(band)];
#pragma omp simd reduction(max : largest)
      for (int i = input_.edges[band]; i < input_.edges[band + 1]; ++i) {
        const float value = std::min(companded_[i] * gain + kRoundingOffset, kMaxQuantised + 1.0F);
        largest = std::max(largest, value);
        magnitudes_[i] = static_cast<int32_t>(value);
      }
    }
    return largest < kMaxQuantised + 1;
  }

  /// ISO/IEC 11172-3, C.1.5.4.3.3
  BandSet distorted_bands(int step) const {
    BandSet distorted;
    for (int band = 0; band < bands_; ++band) {
      const float size = std::exp2(static_cast<float>(step - format_.amplification(band)) / 4);
      float noise = 0;
      for (int i = input_.edges[band]; i < input_.edges[band + 1]; ++i) {
        const auto value = static_cast<float>(magnitudes_[i]);
        const float error = std::abs(input_.lines[i]) - size * (value > 1 ? value * std::cbrt(value) : value);
        noise += error * error;
      }
      distorted[band] = noise > input_.xmin[band] * static_cast<float>(input_.edges[band + 1] - input_.edges[band]);
    }
    return distorted;
  }

  const LoopInput& input_;
  LoopFormat& format_;
  int bands_;
  std::optional<int> saved_step_;  // of magnitudes_, if they could be coded
  int bits_ = 0;
  std::array<float, kMaxLines> companded_;
  std::array<int32_t, kMaxLines> magnitudes_;
};

}  // namespace

int two_loop_search(const LoopInput& input, LoopFormat& format) { return Loops(input, format).outer_loop(); }

}  // namespace sone::search
