// What the names of fields mean, and how each format and each tagger spells them.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "apps/tags/metadata.h"

namespace sone::app {

/// The Vorbis comment that gives a FLAC file another layout than the usual one.
inline constexpr char kChannelMaskField[] = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";
/// MP4's stik: 2 is an audiobook.
inline constexpr char kMediaTypeField[] = "ITUNESMEDIATYPE";

/// The name that sone knows a field by: DATE for YEAR.
std::string usual_name(const std::string& name);
/// Such a field would be false of the output; iTunSMPB would even cut it at the wrong samples.
bool describes_encoding(std::string_view name);
/// ReplayGain and its like.
bool describes_level(std::string_view name);

/// The first value, or an empty string.
std::string first_value(const Tags& tags, const std::string& name);
/// Removes the fields for which `is_unwanted` holds, and the native items that they were read from.
void remove_fields(Tags& tags, const std::function<bool(const std::string& name)>& is_unwanted);
/// Replaces a field, under any of its names. Without values it is removed.
void set_field(Tags& tags, const std::string& name, std::vector<std::string> values);

/// Gives each field its usual name, unless another value has that already.
void use_usual_names(Tags& tags);
/// Gives fields the form and the spelling that are customary in a format.
void adapt_fields(Tags& tags, TagFormat format);

}  // namespace sone::app
