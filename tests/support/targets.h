#pragma once

#include <hwy/targets.h>

#include "tests/support/catch.h"

namespace sone::test {

/// Runs `body` once for each Highway target that the build and this machine both have.
template <typename Body>
void for_each_target(Body body) {
  struct Restore {
    ~Restore() { hwy::SetSupportedTargetsForTest(0); }
  } restore;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    INFO("target " << hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    body();
  }
}

}  // namespace sone::test
