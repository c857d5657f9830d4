#pragma once

#include "apps/audio/media_module.h"

namespace sone::app {

/// Reads FLAC through libFLAC, which alone takes every valid stream and goes on after a damaged frame. Loads it on
/// first use.
Result<const MediaModule*> flac_module();

}  // namespace sone::app
