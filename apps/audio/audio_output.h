// PCM files as `decode` writes them.
#pragma once

#include <memory>
#include <span>

#include "apps/audio/samples.h"
#include "apps/system/output_file.h"
#include "sone/format.h"

namespace sone::app {

enum class PcmContainer { wav, flac, aiff, raw };

class AudioOutput {
 public:
  /// Takes s16, s24 or f32. The file must outlive the output; finish() does not commit it.
  static Result<std::unique_ptr<AudioOutput>> create(OutputFile& file, PcmContainer container, const PcmFormat& format,
                                                     SampleFormat sample_format);
  virtual ~AudioOutput() = default;

  virtual Status write(std::span<const float> pcm) = 0;
  virtual Status finish() = 0;
};

/// As AudioOutput::create(), for the containers that libsndfile writes.
Result<std::unique_ptr<AudioOutput>> create_sound_file(OutputFile& file, PcmContainer container,
                                                       const PcmFormat& format, SampleFormat sample_format);

}  // namespace sone::app
