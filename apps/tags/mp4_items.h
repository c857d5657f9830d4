// The items of iTunes' metadata that TagLib has no name for.
#pragma once

#include <string>

#include "apps/tags/metadata.h"
#include "codec/container/bytes.h"

namespace sone::app {

/// Adds them as fields where sone knows their meaning, and else as native items.
void read_extra_items(container::Bytes moov, Tags& tags);
/// Takes those fields and the native items out of `tags`, and returns their boxes.
std::string take_extra_items(Tags& tags);

}  // namespace sone::app
