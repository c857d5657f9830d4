// Joins the file of --voice-over to a programme on its way to the encoder.
#pragma once

#include <memory>
#include <string>

#include "apps/audio/audio_output.h"

namespace sone::app {

/// An output that passes each sample of `programme` format on with the voice as one more channel. The voice is mixed
/// to mono and resampled, and is cut or padded with silence to the programme's length.
Result<std::unique_ptr<AudioOutput>> join_voice_over(const std::string& voice_path, const PcmFormat& programme,
                                                     std::unique_ptr<AudioOutput> output);

}  // namespace sone::app
