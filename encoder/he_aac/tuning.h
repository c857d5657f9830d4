#pragma once

#include "encoder/aac/tuning.h"
#include "encoder/ps/tuning.h"
#include "encoder/sbr/tuning.h"

namespace sone::he_aac {

struct Tuning {
  aac::Tuning core;
  sbr::Tuning sbr;
  ps::Tuning ps;
};

}  // namespace sone::he_aac
