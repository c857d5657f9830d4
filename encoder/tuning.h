// Every fitted constant of the encoders, in one struct so that bench/tune can vary them. bench/README.md says how.
#pragma once

#include "encoder/aac/tuning.h"
#include "encoder/mpa/layer12/tuning.h"
#include "encoder/mpa/layer3/tuning.h"
#include "encoder/ps/tuning.h"
#include "encoder/sbr/tuning.h"
#include "encoder/search/tuning.h"
#include "psycho/masking_tuning.h"

// clang-format off
#define SONE_ENCODER_CONSTANTS(X) \
  SONE_SEARCH_CONSTANTS(X) \
  SONE_MP3_CONSTANTS(X) \
  SONE_LAYER12_CONSTANTS(X) \
  SONE_SBR_CONSTANTS(X) \
  SONE_PS_CONSTANTS(X) \
  SONE_AAC_CONSTANTS(X)
// clang-format on

#define SONE_TUNING_CONSTANTS(X) SONE_MASKING_CONSTANTS(X) SONE_ENCODER_CONSTANTS(X)

namespace sone {

struct Tuning : psycho::MaskingTuning {
  SONE_ENCODER_CONSTANTS(SONE_DECLARE_CONSTANT)
};

}  // namespace sone
