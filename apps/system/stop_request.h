// Ctrl-C as the ordinary end of a recording.
#pragma once

#include "apps/system/descriptor.h"

namespace sone::app {

/// From now on SIGINT, SIGTERM and SIGHUP only ask the program to stop. If one comes again a second or more later, the
/// program is taken to be stuck, and the signal has its former effect.
Status listen_for_stop_request();

/// Waits until the file can be read or a stop has been requested, and tells whether it has.
bool wait_for_input_or_stop(const Descriptor& file);

}  // namespace sone::app
