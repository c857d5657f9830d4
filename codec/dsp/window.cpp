#include "codec/dsp/window.h"

#include <cmath>
#include <numbers>

namespace sone::dsp {
namespace {

double bessel_i0(double x) {
  double term = 1;
  double total = 1;
  for (int k = 1; term > 1e-12 * total; ++k) {
    term *= x * x / (4.0 * k * k);
    total += term;
  }
  return total;
}

}  // namespace

AlignedVector<float> sine_slope(int length) {
  AlignedVector<float> slope(length);
  for (int n = 0; n < length; ++n) slope[n] = static_cast<float>(std::sin(std::numbers::pi * (n + 0.5) / (2 * length)));
  return slope;
}

AlignedVector<float> kbd_slope(int length, double alpha) {
  std::vector<double> running_sum(length + 1);
  double total = 0;
  for (int n = 0; n <= length; ++n) {
    const double offset = 2.0 * n / length - 1;
    total += bessel_i0(std::numbers::pi * alpha * std::sqrt(1 - offset * offset));
    running_sum[n] = total;
  }
  AlignedVector<float> slope(length);
  for (int n = 0; n < length; ++n) slope[n] = static_cast<float>(std::sqrt(running_sum[n] / total));
  return slope;
}

}  // namespace sone::dsp
