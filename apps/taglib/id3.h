// ID3v2 (id3.org, versions 2.3 and 2.4, with the addendum on chapters) and ID3v1.
#pragma once

#include <id3v2tag.h>

#include "apps/taglib/conversions.h"
#include "apps/tags/tag_module.h"

namespace sone::app {

/// The tag may be null. It is left fit only to be destroyed.
Tags read_id3v2(tl::ID3v2::Tag* tag);
/// Fills an empty tag, and returns the version to render it in.
tl::ID3v2::Version fill_id3v2(tl::ID3v2::Tag& tag, const Tags& tags, Id3Version version);

std::string make_id3v1(const Tags& tags);

}  // namespace sone::app
