#pragma once

#include <string>

#include "apps/report/recorder.h"

namespace sone::app {

/// What a recorder has gathered, as recording.js shows it.
std::string recording_json(const Recorder& recorder);

}  // namespace sone::app
