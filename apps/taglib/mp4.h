// The fields and pictures of iTunes' metadata in MP4.
#pragma once

#include <tiostream.h>

#include "apps/taglib/conversions.h"

namespace sone::app {

Tags read_mp4(tl::IOStream* stream);
/// What the file has already, such as its gapless record, stays.
bool write_mp4(tl::IOStream* stream, const Tags& tags);

}  // namespace sone::app
