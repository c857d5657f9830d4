// WAV and RF64 (EBU Tech 3306) headers. sone handles linear and float WAV itself, since such files come through
// pipes, have lengths that cannot be trusted, and should not wait for libsndfile to load.
#pragma once

#include <optional>
#include <string>

#include "apps/audio/audio_source.h"

namespace sone::app {

struct WavHeader {
  int format_tag = 0;            ///< For WAVE_FORMAT_EXTENSIBLE, that of its subformat.
  std::optional<PcmLayout> pcm;  ///< If the samples are linear or float.
  bool may_have_tags = true;

  bool holds_mpeg_audio() const { return format_tag == 0x50 || format_tag == 0x55; }
};

/// Only peeks. The header starts at `offset`.
Result<WavHeader> read_wav_header(InputFile& file, uint64_t offset);

/// With a size, the header has the same length for every size, and is RF64 if it must be. Without one it is for a
/// pipe, and says that the samples run to the end.
std::string make_wav_header(const PcmFormat& format, SampleFormat sample_format, std::optional<uint64_t> data_bytes);

}  // namespace sone::app
