// The kernels of the parametric stereo encoder against scalar references, on every target.
#include <cmath>
#include <complex>
#include <random>

#include "encoder/ps/downmix_kernels.h"
#include "encoder/ps/image_kernels.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

using namespace ps;
using Complex = std::complex<double>;

const Tuning kTuning;

Complex at(const HybridSlot& slot, int k) { return {slot.re[k], slot.im[k]}; }

std::vector<HybridSlot> random_slots(int count, std::mt19937& random) {
  std::uniform_real_distribution<float> sample(-1000, 1000);
  std::vector<HybridSlot> slots(count);
  for (HybridSlot& slot : slots) {
    for (HybridRow* row : {&slot.re, &slot.im}) std::ranges::generate(*row, [&] { return sample(random); });
  }
  return slots;
}

/// Both channels' energy and their correlation, over as many blocks either side of the middle as there are weights.
std::pair<double, Complex> sums_around_middle(std::span<const HybridSlot> left, std::span<const HybridSlot> right,
                                              int k, const std::vector<double>& weights) {
  double energy = 0;
  Complex cross;
  const size_t middle = left.size() / 2;
  for (size_t distance = 0; distance < weights.size() * kBlockSlots; ++distance) {
    for (const size_t slot : {middle + distance, middle - 1 - distance}) {
      energy += weights[distance / kBlockSlots] * (std::norm(at(left[slot], k)) + std::norm(at(right[slot], k)));
      cross += weights[distance / kBlockSlots] * at(left[slot], k) * std::conj(at(right[slot], k));
    }
  }
  return {energy, cross};
}

TEST_CASE("a block's downmix follows its formula") {
  std::mt19937 random(1);
  const std::vector<HybridSlot> left = random_slots(2 * kMaxSlots, random);
  std::vector<HybridSlot> right = random_slots(2 * kMaxSlots, random);
  for (size_t slot = 0; slot < right.size(); ++slot) {
    for (int k = 0; k < kHybridBands; ++k) {  // related to left at another phase in each band
      const Complex related = 0.3 * at(right[slot], k) + std::polar(1.0, 0.4 * k) * at(left[slot], k);
      right[slot].re[k] = static_cast<float>(related.real());
      right[slot].im[k] = static_cast<float>(related.imag());
    }
  }
  constexpr int kFirstSlot = kMaxSlots - kBlockSlots;
  for_each_target([&] {
    std::vector<Moments> moments(2 * kBlocksPerFrame);
    for (size_t block = 0; block < moments.size(); ++block)
      measure_moments(&left[block * kBlockSlots], &right[block * kBlockSlots], moments[block]);
    Downmixer::Weights weights;
    weights.left.fill(0.5F);
    weights.right.re.fill(0.5F);
    std::vector<HybridSlot> mono(kBlockSlots);
    mix_block(&left[kFirstSlot], &right[kFirstSlot], &moments[kBlocksPerFrame], kTuning, weights, mono.data());
    for (int k = 0; k < kHybridBands; ++k) {
      const auto [wide_energy, wide_cross] = sums_around_middle(left, right, k, {1, 0.75, 0.5, 0.25});
      const Complex turn =
          std::polar(1.0, std::arg(2.0 * wide_cross / wide_energy + double{kTuning.ps_plain_sum_bias}));
      const auto [energy, cross] = sums_around_middle(left, right, k, {1, kTuning.ps_gain_spread});
      const double summed = energy + 2 * (cross * std::conj(turn)).real();
      const double gain = std::min<double>(std::sqrt(energy / 2 / summed), kMostDownmixGain);
      REQUIRE(std::abs(at(weights.right, k) - gain * turn) < 1e-4);
      for (int slot = 0; slot < kBlockSlots; ++slot) {
        const double progress = (slot + 1.0) / kBlockSlots;
        const Complex wanted = (0.5 + progress * (gain - 0.5)) * at(left[kFirstSlot + slot], k) +
                               (0.5 + progress * (gain * turn - 0.5)) * at(right[kFirstSlot + slot], k);
        REQUIRE(std::abs(at(mono[slot], k) - wanted) < 0.1);
      }
    }
  });
}

/// One band's term of image_error(), before its weight.
double band_error(const Image& image, int band, const std::array<double, kCoefficientCount>& h) {
  const auto energy_of = [&](double of_mono, double of_decorrelated) {
    return of_mono * of_mono * image[kMono][band] + of_decorrelated * of_decorrelated * image[kDecorrelated][band] +
           2 * of_mono * of_decorrelated * image[kMonoDecorrelated][band];
  };
  const double both = image[kLeft][band] + image[kRight][band];
  const auto error = [&](double made, double wanted) {
    return std::pow(std::pow(made + kTuning.ps_cross_masking * both, 0.25) -
                        std::pow(wanted + kTuning.ps_cross_masking * both, 0.25),
                    2);
  };
  return error(energy_of(h[kH11], h[kH21]), image[kLeft][band]) +
         error(energy_of(h[kH12], h[kH22]), image[kRight][band]) +
         kTuning.ps_width_weight *
             (error(energy_of(h[kH11] + h[kH12], h[kH21] + h[kH22]) / 2, both / 2 + image[kLeftRight][band]) +
              error(energy_of(h[kH11] - h[kH12], h[kH21] - h[kH22]) / 2, both / 2 - image[kLeftRight][band]));
}

TEST_CASE("the image's error follows its formula, and the cheapest cues are found") {
  std::mt19937 random(2);
  std::uniform_real_distribution<float> spread(-1, 1);
  Image image{};
  StereoRow weights{};
  MatrixRows rows{};
  for (int band = 0; band < kStereoBands; ++band) {
    for (const Statistic energy : {kLeft, kRight, kMono, kDecorrelated}) image[energy][band] = 3 + 2 * spread(random);
    for (const Statistic correlation : {kLeftRight, kMonoDecorrelated}) image[correlation][band] = spread(random);
    for (StereoRow& row : rows) row[band] = spread(random);
    weights[band] = 20 + 10 * spread(random);
  }
  IccMatrices matrices;
  for (int h = 0; h < kCoefficientCount; ++h) std::copy_n(rows[h].begin(), kIccSteps, matrices[h].begin());
  const auto matrix = [&](int i) {
    return std::array<double, kCoefficientCount>{rows[0][i], rows[1][i], rows[2][i], rows[3][i]};
  };
  for_each_target([&] {
    double total = 0;
    for (int band = 0; band < kStereoBands; ++band) {
      total += weights[band] * band_error(image, band, matrix(band));
      IccValues icc_bits;
      for (float& bits : icc_bits) bits = 2 + 2 * spread(random);
      const IidTrial trials[] = {{0, &matrices, band % 2 == 0 ? 3.0F : 5.0F}, {1, &matrices, 4}};
      const auto cost_of = [&](int icc) {
        return icc_bits[icc] + weights[band] * band_error(image, band, matrix(icc));
      };
      const int place = cheapest_cues(image, band, weights[band], kTuning, trials, icc_bits.data());
      CHECK(place / kIccSteps == band % 2);
      for (int icc = 0; icc < kIccSteps; ++icc) REQUIRE(cost_of(place % kIccSteps) < cost_of(icc) * (1 + 1e-4));
    }
    CHECK(image_error(image, rows, weights, kTuning) == Approx(total).epsilon(1e-4));
  });
}

}  // namespace
}  // namespace sone::test
