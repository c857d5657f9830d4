#include "encoder/search/step_trials.h"

#include <cmath>

namespace sone::search {

const float* companded_gains() {
  static const auto gains = [] {
    std::array<float, 2 * kStepRange + 1> table{};
    for (int step = -kStepRange; step <= kStepRange; ++step)
      table[step + kStepRange] = static_cast<float>(std::exp2(-3.0 * step / 16));
    return table;
  }();
  return &gains[kStepRange];
}

}  // namespace sone::search
