// All that a file holds beside its audio, in one form for every format.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace sone::app {

/// How a file holds its tags.
enum class TagFormat {
  none,
  id3,  ///< Around a stream of frames: ID3v2 and ID3v1, and for reading also APE
  mp4,
  wav,
  aiff,
  flac,
  ogg,  ///< This and those below are only read.
  ape,  ///< WavPack, Monkey's Audio, Musepack and TAK
  asf,  ///< Windows Media
};

constexpr bool has_id3v2(TagFormat format) {
  return format == TagFormat::id3 || format == TagFormat::wav || format == TagFormat::aiff;
}

/// Upper-case names as in Vorbis comments (TITLE, ALBUMARTIST, TRACKNUMBER), to values in UTF-8.
using Fields = std::map<std::string, std::vector<std::string>>;

struct Picture {
  static constexpr int kFrontCover = 3;

  std::string bytes;
  std::string mime_type;
  std::string description;
  int type = kFrontCover;  ///< As ID3v2 and FLAC number them.
};

struct Chapter {
  double start_seconds = 0;
  std::optional<double> end_seconds;  ///< None if it lasts until the next one, or to the end of the audio.
  std::string title;
};

/// More than any book has, and as many as two levels of ID3v2's tables of contents can list.
inline constexpr size_t kMaxChapters = size_t{255} * 255;

/// An ID3v2.4 frame or an MP4 item as it came, to be written unchanged into an output of the same format.
struct NativeItem {
  /// Stands in `fields` for Tags::chapters. No field can have this name, since it is not in upper case.
  static constexpr char kChapters[] = "chapters";

  TagFormat format = TagFormat::none;  ///< id3 or mp4.
  std::string name;                    ///< Such as GEOB.
  std::string bytes;
  /// Those that were read from it, and that it stands for. With none, no other format can carry it.
  std::vector<std::string> fields;
};

struct Tags {
  Fields fields;
  /// How a field's name was written, where that was not in upper case.
  std::map<std::string, std::string> spellings;
  std::vector<Picture> pictures;
  std::vector<Chapter> chapters;
  std::vector<NativeItem> native_items;
  /// For people: what there was besides, and cannot be carried over.
  std::vector<std::string> left_out;

  bool empty() const { return fields.empty() && pictures.empty() && chapters.empty() && native_items.empty(); }
};

}  // namespace sone::app
