// Tags and pictures of every format, through TagLib.
#include <aifffile.h>
#include <apefile.h>
#include <apetag.h>
#include <asffile.h>
#include <flacfile.h>
#include <id3v1tag.h>
#include <mpegfile.h>
#include <oggflacfile.h>
#include <opusfile.h>
#include <tdebuglistener.h>
#include <vorbisfile.h>
#include <wavfile.h>
#include <xiphcomment.h>

#include <mutex>

#include "apps/taglib/descriptor_stream.h"
#include "apps/taglib/id3.h"
#include "apps/taglib/mp4.h"

namespace sone::app {
namespace {

/// TagLib 1 wants to be told how to make ID3v2 frames, which TagLib 2 deprecates.
template <typename File>
File open_with_frame_factory(tl::IOStream* stream) {
#if TAGLIB_MAJOR_VERSION == 1
  return File(stream, tl::ID3v2::FrameFactory::instance(), kReadAudioProperties);
#else
  return File(stream, kReadAudioProperties);
#endif
}

void add_pictures(const tl::List<tl::FLAC::Picture*>& pictures, Tags& tags) {
  for (const tl::FLAC::Picture* picture : pictures) tags.pictures.push_back(to_picture(*picture, picture->data()));
}

/// A picture is a binary item: the name of a file, a NUL, and its bytes.
void add_ape(const tl::APE::Tag* tag, Tags& tags) {
  if (tag == nullptr) return;
  add_fields(tag->properties(), tags);
  const bool takes_pictures = tags.pictures.empty();
  for (const auto& [key, item] : tag->itemListMap()) {
    if (item.type() == tl::APE::Item::Text) continue;
    const std::string bytes = from_taglib(item.binaryData());
    if (!key.startsWith("COVER ART")) {
      tags.left_out.push_back(from_taglib(item.key()));
    } else if (takes_pictures) {
      const int type = key == "COVER ART (FRONT)" ? Picture::kFrontCover : key == "COVER ART (BACK)" ? 4 : 0;
      tags.pictures.push_back({bytes.substr(bytes.find('\0') + 1), "", "", type});
    }
  }
}

/// ID3v1 is only ever a shortened copy, if there is any other tag.
template <typename File>
Tags with_trailing_tags(Tags tags, File& file) {
  add_ape(file.APETag(), tags);
  if (file.hasID3v1Tag() && !tags.fields.contains("TITLE")) add_fields(file.ID3v1Tag()->properties(), tags);
  return tags;
}

Tags read_around_frames(tl::IOStream* stream) {
  auto file = open_with_frame_factory<tl::MPEG::File>(stream);
  return file.isValid() ? with_trailing_tags(read_id3v2(file.ID3v2Tag()), file) : Tags();
}

/// Without the audio's properties, the reader for Monkey's Audio suits any file that ends in an APE tag.
Tags read_ape(tl::IOStream* stream) {
  tl::APE::File file(stream, kReadAudioProperties);
  return file.isValid() ? with_trailing_tags({}, file) : Tags();
}

Tags read_wav(tl::IOStream* stream) {
  const tl::RIFF::WAV::File file(stream, kReadAudioProperties);
  if (!file.isValid()) return {};
  Tags tags = read_id3v2(file.ID3v2Tag());
  if (tags.fields.empty()) add_fields(file.InfoTag()->properties(), tags);
  return tags;
}

Tags read_aiff(tl::IOStream* stream) {
  const tl::RIFF::AIFF::File file(stream, kReadAudioProperties);
  return file.isValid() ? read_id3v2(file.tag()) : Tags();
}

Tags read_flac(tl::IOStream* stream) {
  auto file = open_with_frame_factory<tl::FLAC::File>(stream);
  Tags tags;
  if (!file.isValid()) return tags;
  add_fields(file.properties(), tags);
  add_pictures(file.pictureList(), tags);
  return tags;
}

template <typename File>
Tags read_ogg_as(tl::IOStream* stream) {
  const File file(stream, kReadAudioProperties);
  Tags tags;
  if (!file.isValid() || file.tag() == nullptr) return tags;
  add_fields(file.properties(), tags);
  add_pictures(file.tag()->pictureList(), tags);
  return tags;
}

Tags read_ogg(tl::IOStream* stream) {
  if (tl::Ogg::Opus::File::isSupported(stream)) return read_ogg_as<tl::Ogg::Opus::File>(stream);
  if (tl::Ogg::Vorbis::File::isSupported(stream)) return read_ogg_as<tl::Ogg::Vorbis::File>(stream);
  return tl::Ogg::FLAC::File::isSupported(stream) ? read_ogg_as<tl::Ogg::FLAC::File>(stream) : Tags();
}

/// The pictures are left to libavformat.
Tags read_asf(tl::IOStream* stream) {
  const tl::ASF::File file(stream, kReadAudioProperties);
  Tags tags;
  if (!file.isValid()) return tags;
  tl::PropertyMap properties = file.properties();
  for (const tl::String& name : tl::StringList(properties.unsupportedData())) {
    // The rest of Windows' own attributes are about the encoding and its player's library.
    if (name.startsWith("WM") || name == "DeviceConformanceTemplate") continue;
    for (const tl::ASF::Attribute& value : file.tag()->attribute(name)) {
      if (value.type() == tl::ASF::Attribute::UnicodeType) properties[name].append(value.toString());
    }
    add_spelling(name, tags);
  }
  add_fields(properties, tags);
  return tags;
}

bool write_wav(tl::IOStream* stream, const Tags& tags, Id3Version version) {
  tl::RIFF::WAV::File file(stream, kReadAudioProperties);
  if (!file.isValid()) return false;
  file.InfoTag()->setProperties(with_fields({}, tags.fields));
  return file.save(tl::RIFF::WAV::File::AllTags, tl::File::StripOthers, fill_id3v2(*file.ID3v2Tag(), tags, version));
}

bool write_aiff(tl::IOStream* stream, const Tags& tags, Id3Version version) {
  tl::RIFF::AIFF::File file(stream, kReadAudioProperties);
  return file.isValid() && file.save(fill_id3v2(*file.tag(), tags, version));
}

bool write_flac(tl::IOStream* stream, const Tags& tags) {
  auto file = open_with_frame_factory<tl::FLAC::File>(stream);
  if (!file.isValid()) return false;
  file.setProperties(with_fields({}, tags.fields));
  for (const Picture& picture : tags.pictures) {
    auto* block = new_picture_like<tl::FLAC::Picture>(picture);
    block->setData(to_bytes(picture.bytes));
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
        return read_around_frames(&stream);
      case TagFormat::mp4:
        return read_mp4(&stream);
      case TagFormat::wav:
        return read_wav(&stream);
      case TagFormat::aiff:
        return read_aiff(&stream);
      case TagFormat::flac:
        return read_flac(&stream);
      case TagFormat::ogg:
        return read_ogg(&stream);
      case TagFormat::ape:
        return read_ape(&stream);
      case TagFormat::asf:
        return read_asf(&stream);
      default:
        return {};
    }
  }

  int write(int descriptor, TagFormat format, const Tags& tags, Id3Version version) const noexcept override {
    const std::lock_guard lock(mutex_);
    DescriptorStream stream(descriptor);
    const bool saved = format == TagFormat::mp4    ? write_mp4(&stream, tags)
                       : format == TagFormat::wav  ? write_wav(&stream, tags, version)
                       : format == TagFormat::aiff ? write_aiff(&stream, tags, version)
                                                   : write_flac(&stream, tags);
    return stream.error() != 0 ? stream.error() : saved ? 0 : ENOTSUP;
  }

  std::string render_id3v2(const Tags& tags, Id3Version version) const noexcept override {
    const std::lock_guard lock(mutex_);
    tl::ID3v2::Tag tag;
    return from_taglib(tag.render(fill_id3v2(tag, tags, version)));
  }

  std::string render_id3v1(const Tags& tags) const noexcept override {
    const std::lock_guard lock(mutex_);
    return make_id3v1(tags);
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
