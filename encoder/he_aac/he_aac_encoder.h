#pragma once

#include <memory>

#include "encoder/aac/tuning.h"
#include "encoder/chain/format_encoder.h"
#include "encoder/ps/tuning.h"
#include "encoder/sbr/tuning.h"

namespace sone::he_aac {

struct Tuning {
  aac::Tuning core;
  sbr::Tuning sbr;
  ps::Tuning ps;
};

/// For HE-AAC, with or without parametric stereo.
Result<std::unique_ptr<FormatEncoder>> make_encoder(const EncoderConfig& config, const Tuning& tuning);

}  // namespace sone::he_aac
