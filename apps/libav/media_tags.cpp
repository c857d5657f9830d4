#include "apps/libav/media_tags.h"

extern "C" {
#include <libavutil/avstring.h>
}

#include <algorithm>

namespace sone::app {
namespace {

/// What describes the container, or is a chapter's or a picture's.
constexpr char kTechnicalNames[] =
    "ENCODER,MAJOR_BRAND,MINOR_VERSION,COMPATIBLE_BRANDS,CREATION_TIME,DURATION,HANDLER_NAME,VENDOR_ID,SOFTWARE,"
    "TIMECODE,"
    "ISVBR,WMFSDKNEEDED,WMFSDKVERSION,DEVICECONFORMANCETEMPLATE";
/// The metadata of FLV and MXF are mostly about their packets, under any name.
constexpr char kPlainNames[] = "TITLE,ARTIST,ALBUM,ALBUM_ARTIST,DATE,GENRE,TRACK,COMMENT,COPYRIGHT,DESCRIPTION";

std::string value_of(const AVDictionary* metadata, const char* name) {
  const AVDictionaryEntry* entry = av_dict_get(metadata, name, nullptr, 0);
  return entry == nullptr ? "" : entry->value;
}

void add_fields(const AVDictionary* metadata, bool only_plain, Tags& tags) {
  for (const AVDictionaryEntry* entry = nullptr; (entry = av_dict_get(metadata, "", entry, AV_DICT_IGNORE_SUFFIX));) {
    std::string name = entry->key;
    std::ranges::transform(name, name.begin(), av_toupper);
    const bool is_wanted =
        only_plain ? av_match_name(name.c_str(), kPlainNames) != 0 : av_match_name(name.c_str(), kTechnicalNames) == 0;
    if (is_wanted && entry->value[0] != 0) tags.fields[name] = {entry->value};
  }
}

void add_picture(const AVStream& stream, Tags& tags) {
  constexpr int kBackCover = 4;
  const AVPacket& packet = stream.attached_pic;
  Picture& picture = tags.pictures.emplace_back();
  picture.bytes.assign(packet.data, packet.data + packet.size);
  picture.mime_type = value_of(stream.metadata, "mimetype");
  if (value_of(stream.metadata, "comment") == "Cover (back)") picture.type = kBackCover;
}

}  // namespace

Tags read_media_tags(const MediaContainer& container, const AVStream& track) {
  const AVFormatContext& format = *container.context();
  Tags tags;
  add_fields(format.metadata, container.is_one_of("flv,mxf"), tags);
  if (container.is_one_of("ogg")) add_fields(track.metadata, /*only_plain=*/false, tags);
  for (const AVStream* stream : std::span(format.streams, format.nb_streams)) {
    if ((stream->disposition & AV_DISPOSITION_ATTACHED_PIC) != 0 && stream->attached_pic.size > 0)
      add_picture(*stream, tags);
  }
  for (const AVChapter* chapter : std::span(format.chapters, format.nb_chapters)) {
    const auto seconds = [&](int64_t ticks) { return static_cast<double>(ticks) * av_q2d(chapter->time_base); };
    tags.chapters.push_back({seconds(chapter->start), seconds(chapter->end), value_of(chapter->metadata, "title")});
  }
  return tags;
}

}  // namespace sone::app
