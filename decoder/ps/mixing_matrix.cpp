#include "decoder/ps/mixing_matrix.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

namespace sone::ps {
namespace {

using Matrix = std::array<float, kCoefficientCount>;
using Procedure = std::array<double, kCoefficientCount>(double level_ratio, double correlation);

using MatricesByIcc = std::array<Matrix, kIccGrid.size()>;

/// Indexed by IID index, which may be negative, and ICC index. Built on first use.
template <Procedure& Mix, const auto& IidGrid>
const MatricesByIcc* matrix_table() {
  static const auto table = [] {
    std::array<MatricesByIcc, IidGrid.size()> matrices{};
    for (size_t iid = 0; iid < IidGrid.size(); ++iid) {
      for (size_t icc = 0; icc < kIccGrid.size(); ++icc) {
        std::ranges::copy(Mix(std::pow(10, IidGrid[iid] / 20.0), kIccGrid[icc]), matrices[iid][icc].begin());
      }
    }
    return matrices;
  }();
  return &table[IidGrid.size() / 2];
}

template <Procedure& Mix>
const MatricesByIcc* matrix_table(bool fine_iid) {
  return fine_iid ? matrix_table<Mix, kFineIidDb>() : matrix_table<Mix, kCoarseIidDb>();
}

/// The direction of this envelope's phasor, half the last one's and a quarter of the one before.
std::complex<float> smoothed_phasor(int index, int last, int before_last) {
  constexpr float kHalfRoot = std::numbers::sqrt2_v<float> / 2;
  static constexpr std::complex<float> kPhasors[8] = {
      {1, 0},  {kHalfRoot, kHalfRoot},   {0, 1},  {-kHalfRoot, kHalfRoot},
      {-1, 0}, {-kHalfRoot, -kHalfRoot}, {0, -1}, {kHalfRoot, -kHalfRoot}};
  const std::complex<float> total = kPhasors[index] + kPhasors[last] / 2.0F + kPhasors[before_last] / 4.0F;
  return total / std::sqrt(std::norm(total));
}

}  // namespace

Matrices mixing_matrices(const Envelope& envelope, const FrameParameters& frame) {
  const MatricesByIcc* table =
      frame.mixes_by_rb ? matrix_table<procedure_rb>(envelope.fine_iid) : matrix_table<procedure_ra>(envelope.fine_iid);
  Matrices matrices;
  for (int band = 0; band < frame.layout->parameter_bands; ++band) {
    const Matrix& matrix = table[envelope.indices[kIid][band]][envelope.indices[kIcc][band]];
    for (int h = 0; h < kCoefficientCount; ++h) matrices.re[h][band] = matrix[h];
  }
  return matrices;
}

void PhaseRotator::rotate(const Envelope& envelope, const Layout& layout, Matrices& matrices) {
  const Indices& ipd = envelope.indices[kIpd];
  const Indices& opd = envelope.indices[kOpd];
  for (int band = 0; band < layout.phase_bands; ++band) {
    const std::complex<float> left = smoothed_phasor(opd[band], opd_[0][band], opd_[1][band]);
    const std::complex<float> right = left * std::conj(smoothed_phasor(ipd[band], ipd_[0][band], ipd_[1][band]));
    for (int h = 0; h < kCoefficientCount; ++h) {
      const std::complex<float> turned = matrices.re[h][band] * (h == kH11 || h == kH21 ? left : right);
      matrices.re[h][band] = turned.real();
      matrices.im[h][band] = turned.imag();
    }
  }
  ipd_ = {ipd, ipd_[0]};
  opd_ = {opd, opd_[0]};
}

}  // namespace sone::ps
