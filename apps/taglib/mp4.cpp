#include "apps/taglib/mp4.h"

#include <mp4file.h>

namespace sone::app {
namespace {

/// Under this, MP4 holds the fields that have no box of their own.
const tl::String kFreeformPrefix = "----:com.apple.iTunes:";

std::vector<tl::String> freeform_names(const tl::MP4::Tag& tag) {
  std::vector<tl::String> names;
  for (const auto& [key, item] : tag.itemMap()) {
    if (key.startsWith(kFreeformPrefix)) names.push_back(key.substr(kFreeformPrefix.size()));
  }
  return names;
}

void write_fields(const Tags& tags, tl::MP4::Tag& tag) {
  tl::PropertyMap properties = with_fields({}, tags.fields);
  tl::PropertyMap freeform;
  for (const char* name : {"TRACKNUMBER", "DISCNUMBER"}) {  // their boxes hold numbers, and would make 0 of "B2"
    if (!properties.contains(name) || properties[name].front().toInt() > 0) continue;
    freeform.insert(name, properties[name]);
    properties.erase(name);
  }
  const tl::MP4::ItemMap earlier_items = tag.itemMap();
  for (const auto& [name, values] : freeform.merge(tag.setProperties(properties)))
    tag.setItem(kFreeformPrefix + name, values);
  for (const tl::String& name : freeform_names(tag)) {
    const tl::MP4::Item item = tag.item(kFreeformPrefix + name);
    tag.removeItem(kFreeformPrefix + name);
    tag.setItem(kFreeformPrefix + spelling_of(name, tags), item);
  }
  for (const auto& [key, item] : earlier_items) tag.setItem(key, item);
}

void write_covers(const std::vector<Picture>& pictures, tl::MP4::Tag& tag) {
  using Cover = tl::MP4::CoverArt;
  tl::MP4::CoverArtList covers;
  for (const Picture& picture : pictures) {
    const std::string& type = picture.mime_type;
    const auto format = type == "image/png"   ? Cover::PNG
                        : type == "image/gif" ? Cover::GIF
                        : type == "image/bmp" ? Cover::BMP
                                              : Cover::JPEG;
    covers.append(Cover(format, to_bytes(picture.bytes)));
  }
  if (!covers.isEmpty()) tag.setItem("covr", covers);
}

}  // namespace

Tags read_mp4(tl::IOStream* stream) {
  tl::MP4::File file(stream, kReadAudioProperties);
  Tags tags;
  if (!file.isValid() || file.tag() == nullptr) return tags;
  tl::MP4::Tag& tag = *file.tag();
  tag.removeItem("\251too");  // the program that encoded it, which TagLib takes for a person
  tl::PropertyMap properties = tag.properties();
  const tl::StringList unmapped = properties.unsupportedData();
  for (const tl::String& name : freeform_names(tag)) {
    add_spelling(name, tags);
    if (unmapped.contains(kFreeformPrefix + name))
      properties.replace(name, tag.item(kFreeformPrefix + name).toStringList());
  }
  add_fields(properties, tags);
  for (const tl::MP4::CoverArt& cover : tag.item("covr").toCoverArtList())
    tags.pictures.push_back({from_taglib(cover.data()), "", ""});
  return tags;
}

bool write_mp4(tl::IOStream* stream, const Tags& tags) {
  tl::MP4::File file(stream, kReadAudioProperties);
  if (!file.isValid()) return false;
  write_fields(tags, *file.tag());
  write_covers(tags.pictures, *file.tag());
  return file.save();
}

}  // namespace sone::app
