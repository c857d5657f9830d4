#pragma once

#include "apps/options/options.h"
#include "apps/system/terminal.h"

namespace sone::app {

ExitStatus run_encode(const EncodeOptions& options);
ExitStatus run_decode(const DecodeOptions& options);
ExitStatus run_info(const InfoOptions& options);

}  // namespace sone::app
