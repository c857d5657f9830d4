#pragma once

#include "sone/meter.h"

namespace sone::wasm {

/// What openMeter() starts from. A module that wants to watch the meter sets its observer before that call.
extern MeterConfig meter_config;

}  // namespace sone::wasm
