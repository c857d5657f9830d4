#pragma once

#include "apps/audio/wav.h"
#include "apps/tags/metadata.h"

namespace sone::app {

enum class FileKind {
  wav,
  aiff,
  flac,
  ogg,
  other_pcm,  ///< W64, CAF, AU and big-endian WAV
  mp4,
  media,   ///< Any other that has a signature, such as Matroska or WavPack
  frames,  ///< MPEG audio and AAC streams, and whatever has no signature
};

struct FileStart {
  FileKind kind = FileKind::frames;
  uint64_t offset = 0;    ///< Past any ID3v2 tags.
  WavHeader wav;          ///< For FileKind::wav.
  std::string_view name;  ///< Of the format, for FileKind::media.

  /// Whether it is for sone's own decoder. libsndfile would give MPEG audio to another one, and must never see it.
  bool is_stream() const { return kind == FileKind::mp4 || kind == FileKind::frames || wav.holds_mpeg_audio(); }
};

/// Tells a file by its content. Only peeks.
Result<FileStart> inspect(InputFile& file);
/// `none` if the file has no tags, or is a pipe that is read as it comes.
TagFormat tag_format_of(InputFile& file, const FileStart& start);
/// Where the ID3v1 and APE tags begin that end a file which can seek; its size if it has none.
uint64_t trailing_tags_offset(InputFile& file);
/// Whether an Ogg file has several streams, side by side or one after another.
bool has_several_ogg_streams(InputFile& file);

// What a name claims. That never decides how a file is read.
bool has_stream_extension(std::string_view path);
/// Of the files that libsndfile reads, Ogg included.
bool has_pcm_extension(std::string_view path);
/// Of any audio without video, whether or not sone can read it.
bool has_audio_extension(std::string_view path);

}  // namespace sone::app
