#pragma once

#include "apps/libav/container.h"
#include "apps/tags/metadata.h"

namespace sone::app {

/// The fields, pictures and chapters that libavformat has found. The fields have its names, in upper case.
Tags read_media_tags(const MediaContainer& container, const AVStream& track);

}  // namespace sone::app
