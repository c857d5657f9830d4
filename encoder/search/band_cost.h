// The one cost that decides everything: J = distortion / lambda + bits, summed over bands.
//
// A band of n lines and energy E that is decoded with noise N and energy E' has
//
//     hole       = (sqrt(E + cross_masker) - sqrt(E' + cross_masker))^2
//     distortion = weight * ((fixed_noise + N + hole_price * hole) / n)^noise_exponent
//
// The searches evaluate it with real quantisers and true bit counts. This file also has its estimate from a few sums,
// which is cheap enough to compare windows, groupings and stereo modes, and to look seconds ahead.
//
// The estimate takes the lines for Gaussian, with the variance s that their mean companded magnitude implies. Quantised
// to noise v, a line then takes log2(1 + kQuantiserLoss * s / v) / 2 bits. Where s is well above v, J is least if
// distortion / lambda = n / (2 ln 2 noise_exponent), and that fixes v and the step.
#pragma once

#include <array>
#include <limits>
#include <span>

#include "encoder/search/tuning.h"

namespace sone::search {

/// Enough for eight window groups of AAC, and a whole number of vectors.
inline constexpr int kMaxBands = 128;
/// Arrays of lines that kernels read or write must have this many spare elements at their end.
inline constexpr int kLinePadding = 8;

using BandValues = std::array<float, kMaxBands>;

/// Band::substitution_price where noise may not be substituted.
inline constexpr float kNoSubstitution = std::numeric_limits<float>::infinity();

/// What the estimates charge for the level of substituted noise.
inline constexpr float kSubstitutionBits = 5;

/// log2 of the variance of Gaussian lines over the 8/3 power of the mean of their |x|^(3/4).
inline constexpr float kLog2GaussianShape = 0.87F;
/// A scalar quantiser with Huffman codes needs the bits of an ideal coder for this much more variance.
inline constexpr float kQuantiserLoss = 1.4F;

/// The terms of the cost for each band of one channel.
struct BandTerms {
  int count = 0;
  BandValues lines{};
  BandValues energy{};
  BandValues companded_sum{};  ///< Of |x|^(3/4).
  BandValues weight{};         ///< From psycho::BandWeigher.
  BandValues hole_price{};
  BandValues cross_masker{};  ///< Energy from elsewhere that reaches the same ear, as mid's does for side.
  BandValues fixed_noise{};   ///< Error that no quantiser removes, as from intensity stereo.
  /// The share of its energy that counts as noise if a band of noise is replaced by other noise; or kNoSubstitution.
  BandValues substitution_price{};
};

/// BandTerms::hole_price at a frequency.
float hole_price_at(double hz, const Tuning& tuning);

/// Raises the first `count` values, all positive, to a power.
void raise_to(BandValues& values, int count, float exponent);

/// The sums of x^2 and, to within a percent, of |x|^(3/4) between each two edges. They are written in whole vectors.
void measure_bands(const float* lines, std::span<const int> edges, float* energy, float* companded_sum);

/// Estimates each band's cost at its best: quantised, dropped or substituted. Returns the total.
float estimate_costs(const BandTerms& bands, float log2_lambda, const Tuning& tuning, BandValues& costs);

/// The bits that a frame is expected to take at each of a fixed series of lambdas.
struct BitDemand {
  static constexpr int kPoints = 16;
  static constexpr float kLeastLog2Lambda = -24;
  static constexpr float kLog2LambdaStep = 1.6F;
  static constexpr float kMostLog2Lambda = kLeastLog2Lambda + (kPoints - 1) * kLog2LambdaStep;

  std::array<float, kPoints> bits{};  ///< Falling.

  static constexpr float log2_lambda_at(int point) {
    return kLeastLog2Lambda + static_cast<float>(point) * kLog2LambdaStep;
  }

  float bits_at(float log2_lambda) const;
  /// The inverse of bits_at(), limited to the series' range.
  float log2_lambda_for(float wanted_bits) const;
};

/// Adds, at each lambda, the bits of each band in the way of coding it that is estimated to cost least.
void add_bit_demand(const BandTerms& bands, const Tuning& tuning, BitDemand& demand);

/// What a search needs to know of each band at one lambda, before it quantises anything.
struct BandEstimates {
  /// 4 log2 of the step s expected to cost least, where a quantised value q decodes to s * q^(4/3).
  BandValues step;
  /// Distortion over lambda if the band is dropped, and if it is replaced by noise.
  BandValues dropped;
  BandValues substituted;
  /// The whole estimated cost if it is quantised, bits included, but without its fixed_noise.
  BandValues coded;
  /// log2 of weight / (lambda * n^noise_exponent).
  BandValues log2_scale;
  BandValues log2_energy;
};

void estimate_bands(const BandTerms& bands, float log2_lambda, const Tuning& tuning, BandEstimates& estimates);

}  // namespace sone::search
