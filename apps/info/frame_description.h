#pragma once

#include <string>

#include "codec/container/demuxer.h"

namespace sone::app {

/// What a frame holds, for people: "CPE(short ms tns) SBR", or "128 kbit/s joint ms: long/long short/short".
std::string describe_frame(const container::Item& frame);

}  // namespace sone::app
