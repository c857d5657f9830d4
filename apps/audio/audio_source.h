// The kinds of reader behind AudioInput.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "apps/audio/samples.h"
#include "apps/system/input_file.h"
#include "apps/tags/metadata.h"
#include "sone/decoder.h"

namespace sone::app {

/// The names are those of the command line.
struct SourceInfo {
  std::string container;
  std::string codec;
  PcmFormat format;                       ///< Of the first samples.
  std::optional<int64_t> length_samples;  ///< If the file states it.
  std::optional<Codec> own_codec{};       ///< If sone's own decoder is at work,
  std::optional<StreamInfo> stream{};     ///< and if that also reads the container.
  int track = 1;                          ///< The one that is read, among the audio tracks.
  int tracks = 1;

  void set_own_codec(Codec found) {
    own_codec = found;
    codec = name(found);
  }
};

class AudioSource {
 public:
  virtual ~AudioSource() = default;

  const SourceInfo& info() const { return info_; }
  /// The next samples; none at the end.
  virtual Result<PcmBlock> read() = 0;
  /// Goes to this sample or to one before it, and returns which. Only before the first read(), and not in a pipe.
  virtual Result<int64_t> seek(int64_t /*sample*/) { return int64_t{0}; }
  virtual Damage damage() const = 0;
  /// Those that the reader has come upon. TagLib finds more, where it knows the format.
  virtual Tags tags() const { return {}; }

 protected:
  /// Floats in a block of PCM: enough to make a call cheap, few enough to stay in the cache.
  static constexpr size_t kBlockValues = 1 << 15;

  static Damage cut_short(int64_t samples, int64_t stated_samples);

  SourceInfo info_;
};

/// Interleaved little-endian samples, one after another.
struct PcmLayout {
  PcmFormat format;
  SampleFormat sample_format = SampleFormat::s16;
  uint64_t offset = 0;
  std::optional<uint64_t> size_bytes;  ///< None if they run to the end of the file.
  uint64_t unexplained_bytes = 0;      ///< After the samples, and neither a chunk nor a tag.
};

using OpenedSource = Result<std::unique_ptr<AudioSource>>;

// The file must outlive each of these.
OpenedSource open_plain_pcm(InputFile& file, const PcmLayout& layout, std::string container);
/// Through libsndfile, from a source that can seek.
OpenedSource open_sound_file(ByteSource& bytes);
/// Through libFLAC, likewise.
OpenedSource open_flac(ByteSource& bytes);
/// Through sone's decoder.
OpenedSource open_stream(InputFile& file, const DecoderConfig& config);
/// Through libavformat, and sone's decoder or libavcodec.
OpenedSource open_media(ByteSource& bytes, const DecoderConfig& config);
/// Loads what open_media() needs.
Status check_media_module();

/// Drops up to `samples` from the front of a block, and counts them down.
void drop_front(PcmBlock& block, int64_t& samples);
/// Sets the first cause, unless there is one.
void note_cause(Damage& damage, std::string_view cause);
/// Refuses a rate or a number of channels that no real file has.
Status check_format(const PcmFormat& format);

}  // namespace sone::app
