#include "apps/batch/trial.h"

#include "codec/status.h"

namespace sone::app {
namespace {

/// False if the input has widened, and must be read again.
Result<bool> encode(const Conversion& conversion, AudioInput& input, std::optional<float> quality, OutputFile& file) {
  const auto destination = conversion.direction.open_output(input, file, conversion.threads, quality);
  SONE_TRY(destination);
  while (true) {
    const auto pcm = input.read();
    SONE_TRY(pcm);
    if (input.can_widen()) return false;
    if (pcm->empty()) break;
    SONE_TRY(destination->output->write(*pcm));
    conversion.on_progress(input);
  }
  SONE_TRY(destination->output->finish());
  SONE_TRY(file.flush());
  return true;
}

}  // namespace

Result<Trial> encode_on_trial(const Conversion& conversion, AudioInput& input, std::optional<float> quality) {
  while (true) {
    auto file = OutputFile::create_nameless();
    SONE_TRY(file);
    const auto is_whole = encode(conversion, input, quality, *file);
    SONE_TRY(is_whole);
    SONE_TRY(input.restart());
    if (!*is_whole) continue;
    auto coded = InputFile::reopen(file->descriptor());
    SONE_TRY(coded);
    auto decoded = AudioInput::open(std::move(*coded));
    SONE_TRY(decoded);
    return Trial{std::move(*file), std::move(*decoded)};
  }
}

}  // namespace sone::app
