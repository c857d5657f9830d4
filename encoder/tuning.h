// Every fitted constant of the encoders, in one struct so that bench/tune can vary them. bench/README.md says how.
#pragma once

#include "encoder/aac/tuning.h"
#include "encoder/mpa/layer12/tuning.h"
#include "encoder/mpa/layer3/tuning.h"
#include "encoder/ps/tuning.h"
#include "encoder/sbr/tuning.h"
#include "encoder/search/tuning.h"

// clang-format off
#define SONE_TUNING_CONSTANTS(X) \
  SONE_MASKING_CONSTANTS(X) \
  SONE_SEARCH_CONSTANTS(X) \
  SONE_MP3_CONSTANTS(X) \
  SONE_LAYER12_CONSTANTS(X) \
  SONE_SBR_CONSTANTS(X) \
  SONE_PS_CONSTANTS(X) \
  SONE_AAC_CONSTANTS(X)
// clang-format on

namespace sone {

/// Each format has a Tuning of its own, with the part of this that it needs.
struct Tunings : search::Tuning,
                 mpa::layer3::OwnConstants,
                 mpa::layer12::OwnConstants,
                 aac::OwnConstants,
                 sbr::Tuning,
                 ps::Tuning {};

}  // namespace sone
