#include "codec/ps/mixing.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace sone::ps {

using std::numbers::sqrt2;

std::array<double, kCoefficientCount> procedure_ra(double level_ratio, double correlation) {
  const double right = std::sqrt(2 / (1 + level_ratio * level_ratio));
  const double left = level_ratio * right;
  const double alpha = std::acos(correlation) / 2;
  const double beta = alpha * (right - left) / sqrt2;
  return {left * std::cos(beta + alpha), right * std::cos(beta - alpha), left * std::sin(beta + alpha),
          right * std::sin(beta - alpha)};
}

std::array<double, kCoefficientCount> procedure_rb(double level_ratio, double correlation) {
  const double rho = std::max(correlation, 0.05);
  const double alpha = std::atan2(2 * level_ratio * rho, level_ratio * level_ratio - 1) / 2;
  const double mu = std::sqrt(1 + (4 * rho * rho - 4) / std::pow(level_ratio + 1 / level_ratio, 2));
  const double gamma = std::atan(std::sqrt((1 - mu) / (1 + mu)));
  return {sqrt2 * std::cos(alpha) * std::cos(gamma), sqrt2 * std::sin(alpha) * std::cos(gamma),
          -sqrt2 * std::sin(alpha) * std::sin(gamma), sqrt2 * std::cos(alpha) * std::sin(gamma)};
}

}  // namespace sone::ps
