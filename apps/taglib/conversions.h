// Between TagLib's types and the program's.
#pragma once

#include <tpropertymap.h>

#include <algorithm>

#include "apps/tags/metadata.h"

namespace sone::app {

namespace tl = TagLib;

inline constexpr bool kReadAudioProperties = false;

inline std::string from_taglib(const tl::String& words) { return words.to8Bit(true); }
inline std::string from_taglib(const tl::ByteVector& bytes) { return {bytes.begin(), bytes.end()}; }
inline tl::String to_words(const std::string& words) { return {words, tl::String::UTF8}; }
inline tl::ByteVector to_bytes(const std::string& bytes) { return {bytes.data(), static_cast<unsigned>(bytes.size())}; }

/// Adds the properties that `tags` does not have yet, each value once.
inline void add_fields(const tl::PropertyMap& properties, Tags& tags) {
  for (const auto& [name, values] : properties) {
    if (tags.fields.contains(from_taglib(name))) continue;
    for (const tl::String& value : values) {
      if (value.isEmpty()) continue;
      std::vector<std::string>& known = tags.fields[from_taglib(name)];
      if (std::ranges::count(known, from_taglib(value)) == 0) known.push_back(from_taglib(value));
    }
  }
}

/// Remembers how a field's name was written.
inline void add_spelling(const tl::String& name, Tags& tags) {
  if (name != name.upper()) tags.spellings[from_taglib(name.upper())] = from_taglib(name);
}

inline tl::String spelling_of(const tl::String& name, const Tags& tags) {
  const auto found = tags.spellings.find(from_taglib(name));
  return found == tags.spellings.end() ? name : to_words(found->second);
}

inline tl::PropertyMap with_fields(tl::PropertyMap properties, const Fields& fields) {
  for (const auto& [name, values] : fields) {
    for (const std::string& value : values) properties[to_words(name)].append(to_words(value));
  }
  return properties;
}

/// For the pictures of ID3v2 and FLAC, which differ only in the name of their bytes.
template <typename Source>
Picture to_picture(const Source& source, const tl::ByteVector& bytes) {
  return {from_taglib(bytes), from_taglib(source.mimeType()), from_taglib(source.description()), source.type()};
}

template <typename Target>
Target* new_picture_like(const Picture& picture) {
  auto* target = new Target;
  target->setMimeType(to_words(picture.mime_type));
  target->setDescription(to_words(picture.description));
  target->setType(static_cast<typename Target::Type>(picture.type));
  return target;
}

}  // namespace sone::app
