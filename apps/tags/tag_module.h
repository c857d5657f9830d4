// The program's side and TagLib's side of the tags module meet here.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace sone::app {

struct Picture {
  static constexpr int kFrontCover = 3;

  std::string bytes;
  std::string mime_type;
  std::string description;
  int type = kFrontCover;  ///< As ID3v2 and FLAC number them.
};

struct Tags {
  /// Upper-case names as in Vorbis comments (TITLE, ALBUMARTIST, TRACKNUMBER), to values in UTF-8.
  std::map<std::string, std::vector<std::string>> fields;
  std::vector<Picture> pictures;

  bool empty() const { return fields.empty() && pictures.empty(); }
};

/// How a file holds its tags.
enum class TagFormat {
  none,
  id3,  ///< Around a stream of frames: ID3v2, and for reading also APE and ID3v1
  mp4,
  wav,
  aiff,
  flac,
  ogg,  ///< Read only
};

/// No exception leaves these: the module and the program each have their own C++ library.
class TagModule {
 public:
  /// Tags that cannot be read count as none.
  virtual Tags read(int descriptor, TagFormat format) const noexcept = 0;
  /// Adds to the tags of a whole file. Returns 0, or the errno of the failure.
  virtual int write(int descriptor, TagFormat format, const Tags& tags) const noexcept = 0;
  virtual std::string render_id3v2(const Tags& tags) const noexcept = 0;

 protected:
  ~TagModule() = default;
};

}  // namespace sone::app

extern "C" const sone::app::TagModule* sone_tag_module();
