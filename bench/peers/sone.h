#pragma once

#include "bench/peers/contestant.h"

namespace sone::bench {

/// A constant bitrate in ADTS or MPEG audio frames, with the default settings.
EncoderConfig config_of(Job job);

Contestant sone_contestant();

}  // namespace sone::bench
