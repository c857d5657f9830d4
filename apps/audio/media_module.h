// The program's side and libavformat's side of the media module meet here. No exception leaves the module: it and the
// program each have their own C++ library.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "apps/tags/metadata.h"
#include "sone/decoder.h"

namespace sone::app {

/// What a track comes as. The module decodes all but sone's own codecs.
enum class Payload { pcm, mpeg_audio, aac, loas };

struct MediaInfo {
  std::string container;
  std::string codec;
  Payload payload = Payload::pcm;
  int track = 1;  ///< The one that is read, among the audio tracks.
  int tracks = 1;
  bool is_lossless = false;
  bool has_exact_times = false;           ///< It is lossless, and its times count its samples.
  std::optional<int64_t> length_samples;  ///< Only with exact times.
  Tags tags;
};

/// The next stretch of a track, or word of damage in its place. Its spans last until the next call on the reader.
struct MediaPiece {
  bool is_end = false;
  std::string damage;
  double lost_seconds = 0;              ///< What the container says of a packet that did not decode.
  std::optional<double> start_seconds;  ///< From the start of the track, where the container's times can be trusted.
  PcmBlock block;                       ///< For Payload::pcm. The rest is for the others.

  std::span<const uint8_t> packet;
  std::span<const uint8_t> audio_specific_config;
  int64_t delay_samples = 0;    ///< To drop from here on.
  int64_t padding_samples = 0;  ///< To drop from the end of this packet.
};

class MediaReader {
 public:
  virtual ~MediaReader() = default;

  virtual const MediaInfo& info() const noexcept = 0;
  /// Fails only if the source does, or the track is protected.
  virtual Result<MediaPiece> next() noexcept = 0;
  /// Tries to go to this time, or to one before it. The next piece tells where it went.
  virtual void seek(double seconds) noexcept = 0;
};

class MediaModule {
 public:
  /// The source must outlive the reader, and nothing else is opened. `track` counts from 1; 0 is the default one.
  virtual Result<std::unique_ptr<MediaReader>> open(ByteSource& source, int track) const noexcept = 0;

 protected:
  ~MediaModule() = default;
};

/// How an error's message ends if the file is sound, but has only video or pictures.
inline constexpr std::string_view kNoAudioTrack = "has no audio track";

}  // namespace sone::app

extern "C" const sone::app::MediaModule* sone_media_module();
