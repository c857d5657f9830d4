// Tags and pictures of every format, through TagLib.
#include <aifffile.h>
#include <attachedpictureframe.h>
#include <flacfile.h>
#include <id3v2tag.h>
#include <mp4file.h>
#include <mpegfile.h>
#include <opusfile.h>
#include <tdebuglistener.h>
#include <tpropertymap.h>
#include <vorbisfile.h>
#include <wavfile.h>
#include <xiphcomment.h>

#include <mutex>

#include "apps/tags/descriptor_stream.h"
#include "apps/tags/tag_module.h"

namespace sone::app {
namespace {

namespace tl = TagLib;
using Id3Picture = tl::ID3v2::AttachedPictureFrame;

constexpr bool kReadAudioProperties = false;
/// Under this, MP4 holds the fields that have no box of their own.
constexpr std::string_view kFreeformPrefix = "----:com.apple.iTunes:";

/// TagLib 1 wants to be told how to make ID3v2 frames, which TagLib 2 deprecates.
template <typename File>
File open_with_frame_factory(tl::IOStream* stream) {
#if TAGLIB_MAJOR_VERSION == 1
  return File(stream, tl::ID3v2::FrameFactory::instance(), kReadAudioProperties);
#else
  return File(stream, kReadAudioProperties);
#endif
}

std::string from_taglib(const tl::String& words) { return words.to8Bit(true); }
std::string from_taglib(const tl::ByteVector& bytes) { return {bytes.begin(), bytes.end()}; }
tl::String to_words(const std::string& words) { return {words, tl::String::UTF8}; }
tl::ByteVector to_bytes(const std::string& bytes) { return {bytes.data(), static_cast<unsigned>(bytes.size())}; }

Tags fields_of(const tl::PropertyMap& properties) {
  Tags tags;
  for (const auto& [name, values] : properties) {
    for (const tl::String& value : values) {
      if (!value.isEmpty()) tags.fields[from_taglib(name)].push_back(from_taglib(value));
    }
  }
  return tags;
}

tl::PropertyMap with_fields(tl::PropertyMap properties, const Tags& tags) {
  for (const auto& [name, values] : tags.fields) {
    for (const std::string& value : values) properties[to_words(name)].append(to_words(value));
  }
  return properties;
}

Tags with_pictures(Tags tags, const tl::ID3v2::Tag* tag) {
  if (tag == nullptr) return tags;
  for (const tl::ID3v2::Frame* frame : tag->frameList("APIC")) {
    if (const auto* picture = dynamic_cast<const Id3Picture*>(frame)) {
      tags.pictures.push_back({from_taglib(picture->picture()), from_taglib(picture->mimeType()),
                               from_taglib(picture->description()), picture->type()});
    }
  }
  return tags;
}

Tags with_pictures(Tags tags, const tl::List<tl::FLAC::Picture*>& pictures) {
  for (const tl::FLAC::Picture* picture : pictures) {
    tags.pictures.push_back({from_taglib(picture->data()), from_taglib(picture->mimeType()),
                             from_taglib(picture->description()), picture->type()});
  }
  return tags;
}

template <typename File>
Tags read_with_id3v2(File file) {
  if (!file.isValid()) return {};
  if constexpr (std::is_same_v<File, tl::RIFF::AIFF::File>) {
    return with_pictures(fields_of(file.properties()), file.tag());
  } else {
    return with_pictures(fields_of(file.properties()), file.ID3v2Tag());
  }
}

Tags read_flac(tl::IOStream* stream) {
  auto file = open_with_frame_factory<tl::FLAC::File>(stream);
  return file.isValid() ? with_pictures(fields_of(file.properties()), file.pictureList()) : Tags();
}

template <typename File>
Tags read_ogg(tl::IOStream* stream) {
  File file(stream, kReadAudioProperties);
  return file.isValid() && file.tag() ? with_pictures(fields_of(file.properties()), file.tag()->pictureList()) : Tags();
}

Tags read_mp4(tl::IOStream* stream) {
  tl::MP4::File file(stream, kReadAudioProperties);
  if (!file.isValid() || file.tag() == nullptr) return {};
  tl::MP4::Tag& tag = *file.tag();
  tag.removeItem("\251too");  // the program that encoded it, which TagLib takes for a person
  tl::PropertyMap properties = tag.properties();
  const tl::StringList unmapped = properties.unsupportedData();
  for (const tl::String& name : unmapped) {
    if (!from_taglib(name).starts_with(kFreeformPrefix)) continue;
    properties.replace(name.substr(kFreeformPrefix.size()), tag.item(name).toStringList());
  }
  Tags tags = fields_of(properties);
  for (const tl::MP4::CoverArt& cover : tag.item("covr").toCoverArtList()) {
    tags.pictures.push_back({from_taglib(cover.data()), "", ""});
  }
  return tags;
}

void fill(tl::ID3v2::Tag& tag, const Tags& tags) {
  tag.setProperties(with_fields({}, tags));
  for (const Picture& picture : tags.pictures) {
    auto* frame = new Id3Picture;
    frame->setTextEncoding(tl::String::UTF8);
    frame->setPicture(to_bytes(picture.bytes));
    frame->setMimeType(to_words(picture.mime_type));
    frame->setDescription(to_words(picture.description));
    frame->setType(static_cast<Id3Picture::Type>(picture.type));
    tag.addFrame(frame);
  }
}

bool write_mp4(tl::IOStream* stream, const Tags& tags) {
  tl::MP4::File file(stream, kReadAudioProperties);
  if (!file.isValid()) return false;
  tl::MP4::Tag& tag = *file.tag();
  // What the file has already, such as its gapless record, stays.
  tl::PropertyMap properties = with_fields(tag.properties(), tags);
  tl::PropertyMap freeform;
  for (const char* name : {"TRACKNUMBER", "DISCNUMBER"}) {  // their boxes hold numbers, and would make 0 of "B2"
    if (!properties.contains(name) || properties[name].front().toInt() > 0) continue;
    freeform.insert(name, properties[name]);
    properties.erase(name);
  }
  for (const auto& [name, values] : freeform.merge(tag.setProperties(properties))) {
    tag.setItem(to_words(std::string(kFreeformPrefix)) + name, values);
  }
  tl::MP4::CoverArtList covers;
  for (const Picture& picture : tags.pictures) {
    using Cover = tl::MP4::CoverArt;
    const std::string& type = picture.mime_type;
    const auto format = type == "image/png"   ? Cover::PNG
                        : type == "image/gif" ? Cover::GIF
                        : type == "image/bmp" ? Cover::BMP
                                              : Cover::JPEG;
    covers.append(Cover(format, to_bytes(picture.bytes)));
  }
  if (!covers.isEmpty()) tag.setItem("covr", covers);
  return file.save();
}

bool write_wav(tl::IOStream* stream, const Tags& tags) {
  tl::RIFF::WAV::File file(stream, kReadAudioProperties);
  if (!file.isValid()) return false;
  file.InfoTag()->setProperties(with_fields({}, tags));
  fill(*file.ID3v2Tag(), tags);
  return file.save();
}

bool write_aiff(tl::IOStream* stream, const Tags& tags) {
  tl::RIFF::AIFF::File file(stream, kReadAudioProperties);
  if (!file.isValid()) return false;
  fill(*file.tag(), tags);
  return file.save();
}

bool write_flac(tl::IOStream* stream, const Tags& tags) {
  auto file = open_with_frame_factory<tl::FLAC::File>(stream);
  if (!file.isValid()) return false;
  file.setProperties(with_fields({}, tags));
  for (const Picture& picture : tags.pictures) {
    auto* block = new tl::FLAC::Picture;
    block->setData(to_bytes(picture.bytes));
    block->setMimeType(to_words(picture.mime_type));
    block->setDescription(to_words(picture.description));
    block->setType(static_cast<tl::FLAC::Picture::Type>(picture.type));
    file.addPicture(block);
  }
  return file.save();
}

class Silence final : public tl::DebugListener {
  void printMessage(const tl::String& /*message*/) override {}
};

/// RIFF INFO does not state its encoding: what is not UTF-8 is taken for Latin-1.
class InfoText final : public tl::RIFF::Info::StringHandler {
  tl::String parse(const tl::ByteVector& bytes) const override {
    const tl::String words = StringHandler::parse(bytes);
    return words.isEmpty() ? tl::String(bytes, tl::String::Latin1) : words;
  }
};

class TagLibModule final : public TagModule {
 public:
  TagLibModule() {
    tl::setDebugListener(&silence_);
    tl::RIFF::Info::Tag::setStringHandler(&info_text_);
  }

  Tags read(int descriptor, TagFormat format) const noexcept override {
    const std::lock_guard lock(mutex_);
    DescriptorStream stream(descriptor);
    switch (format) {
      case TagFormat::id3:
        return read_with_id3v2(open_with_frame_factory<tl::MPEG::File>(&stream));
      case TagFormat::mp4:
        return read_mp4(&stream);
      case TagFormat::wav:
        return read_with_id3v2(tl::RIFF::WAV::File(&stream, kReadAudioProperties));
      case TagFormat::aiff:
        return read_with_id3v2(tl::RIFF::AIFF::File(&stream, kReadAudioProperties));
      case TagFormat::flac:
        return read_flac(&stream);
      case TagFormat::ogg:
        return tl::Ogg::Opus::File::isSupported(&stream) ? read_ogg<tl::Ogg::Opus::File>(&stream)
                                                         : read_ogg<tl::Ogg::Vorbis::File>(&stream);
      default:
        return {};
    }
  }

  int write(int descriptor, TagFormat format, const Tags& tags) const noexcept override {
    const std::lock_guard lock(mutex_);
    DescriptorStream stream(descriptor);
    const bool saved = format == TagFormat::mp4    ? write_mp4(&stream, tags)
                       : format == TagFormat::wav  ? write_wav(&stream, tags)
                       : format == TagFormat::aiff ? write_aiff(&stream, tags)
                                                   : write_flac(&stream, tags);
    return stream.error() != 0 ? stream.error() : saved ? 0 : ENOTSUP;
  }

  std::string render_id3v2(const Tags& tags) const noexcept override {
    const std::lock_guard lock(mutex_);
    tl::ID3v2::Tag tag;
    fill(tag, tags);
    return from_taglib(tag.render());
  }

 private:
  mutable std::mutex mutex_;  ///< TagLib fills its tables on first use, without a lock.
  Silence silence_;
  InfoText info_text_;
};

}  // namespace
}  // namespace sone::app

[[gnu::visibility("default")]] const sone::app::TagModule* sone_tag_module() {
  static const sone::app::TagLibModule module;
  return &module;
}
