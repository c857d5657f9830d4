// From LAME's settings to sone's.
#pragma once

#include "bindings/lame/settings.h"
#include "sone/encoder_config.h"

namespace sone::lame {

/// Fills in what the caller left open, and moves bitrates to the nearest legal ones. Callers read the result back and
/// size their streams by it, so it is what LAME 3.100 is observed to choose.
Result<Settings> resolve(Settings settings);

/// For resolved settings.
EncoderConfig encoder_config(const Settings& settings);

}  // namespace sone::lame
