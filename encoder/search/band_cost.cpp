// The vector functions of band_cost.h are in band_cost_kernels.cpp.
#include "encoder/search/band_cost.h"

#include <algorithm>
#include <cmath>

namespace sone::search {

float hole_price_at(double hz, const Tuning& tuning) {
  return tuning.hole_price * std::pow(static_cast<float>(hz / 4000), tuning.hole_price_slope);
}

float BitDemand::bits_at(float log2_lambda) const {
  const float place = std::clamp((log2_lambda - kLeastLog2Lambda) / kLog2LambdaStep, 0.0F, kPoints - 1.0F);
  const int point = std::min(static_cast<int>(place), kPoints - 2);
  return bits[point] + (place - static_cast<float>(point)) * (bits[point + 1] - bits[point]);
}

float BitDemand::log2_lambda_for(float wanted_bits) const {
  if (bits.front() <= wanted_bits) return kLeastLog2Lambda;
  if (bits.back() > wanted_bits) return kMostLog2Lambda;
  int point = 0;
  while (bits[point + 1] > wanted_bits) ++point;
  return kLeastLog2Lambda +
         kLog2LambdaStep * (static_cast<float>(point) + (bits[point] - wanted_bits) / (bits[point] - bits[point + 1]));
}

}  // namespace sone::search
