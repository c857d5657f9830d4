#pragma once

#include "bench/tune/constants.h"
#include "bench/tune/trial.h"

namespace sone::bench {

struct FitPlan {
  std::vector<Constant> constants;
  int rounds = 2;
  /// In the first round a constant moves by this share of its value; each later round halves it.
  float step = 0.3F;
};

/// Coordinate search: moves one constant at a time for as long as that saves bits, and no judge disagrees. Prints each
/// move that it keeps.
Tunings fit(const Experiment& experiment, const FitPlan& plan, const Tunings& start);

}  // namespace sone::bench
