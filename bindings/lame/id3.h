// ID3v1.1 and ID3v2.3 tags, with LAME's rules for which of the two are written.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "bindings/lame/settings.h"

namespace sone::lame {

inline constexpr size_t kId3v2HeaderBytes = 10;

/// The whole size of the ID3v2 tag that has this header; 0 if it is none.
size_t id3v2_bytes(std::span<const uint8_t, kId3v2HeaderBytes> header);

/// Latin-1, or UTF-16 without its byte order mark.
struct Text {
  std::u16string units;
  bool is_utf16 = false;

  static Text from_latin1(std::string_view text);
  /// With a question mark for what Latin-1 lacks.
  std::string latin1() const;
  Text part(size_t first, size_t count = std::u16string::npos) const { return {units.substr(first, count), is_utf16}; }
};

class Id3Tags {
 public:
  /// The results of the setters, besides 0. The numbers are LAME's.
  enum Refusal { kBadValue = -1, kNoByteOrderMark = -3, kNoDescription = -7, kUnknownFrame = -255 };

  struct Options {
    enum class Versions { as_needed, both, only_1, only_2 };
    Versions versions = Versions::as_needed;
    bool pads_with_spaces = false;  ///< In ID3v1.
    size_t padding_bytes = 0;       ///< After ID3v2's frames.
  };

  Options options;

  /// Forgets everything, and names the encoder.
  void reset();

  // The fields of both versions. ID3v2 is needed only if one does not fit ID3v1.
  void set_title(std::string_view title);
  void set_artist(std::string_view artist);
  void set_album(std::string_view album);
  void set_year(std::string_view year);
  void set_comment(std::string_view comment);
  /// A number that ID3v1 cannot hold is an error, and goes to ID3v2 all the same.
  int set_track(std::string_view track);
  /// By number or by name.
  int set_genre(const Text& genre);

  // These need ID3v2.
  /// A text or URL frame. The value of one that has a description is "description=text".
  int set_frame(std::string_view id, const Text& value);
  void set_comment(std::string_view language, const Text& description, const Text& comment);
  /// JPEG, PNG or GIF. An empty one takes the picture away.
  int set_picture(std::string_view image);

  /// Empty if there is to be no such tag.
  std::vector<uint8_t> version_1() const;
  std::vector<uint8_t> version_2(const Settings& settings) const;

 private:
  struct Frame {
    std::string id;
    std::u16string key;  // tells it from others with this id
    std::string body;
  };

  void put(Frame frame);
  void put_text(std::string_view id, const Text& text);
  void put_comment(std::string_view language, const Text& description, const Text& comment);
  bool needs_version_2() const;

  bool has_fields_ = false;
  bool has_version_2_fields_ = false;
  std::string title_, artist_, album_, year_, comment_;  // from here on, for ID3v1
  int track_ = 0;
  int genre_ = 0xFF;
  std::vector<Frame> frames_;
};

}  // namespace sone::lame
