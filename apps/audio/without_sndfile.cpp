// Takes the place of sound_file_source.cpp and sound_file_output.cpp in a build without libsndfile.
#include "apps/audio/audio_output.h"
#include "apps/audio/audio_source.h"
#include "codec/status.h"

namespace sone::app {

OpenedSource open_sound_file(ByteSource& /*bytes*/) {
  return unsupported("reading it needs libsndfile, and this sone was built without; it reads PCM WAV");
}

Result<std::unique_ptr<AudioOutput>> create_sound_file(OutputFile& /*file*/, PcmContainer /*container*/,
                                                       const PcmFormat& /*format*/, SampleFormat /*sample_format*/) {
  return unsupported("FLAC and AIFF need libsndfile, and this sone was built without; it writes WAV");
}

}  // namespace sone::app
