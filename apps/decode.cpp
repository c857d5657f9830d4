#include "apps/batch/batch.h"
#include "apps/batch/plan.h"
#include "apps/commands.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

struct PcmFileType {
  std::string_view extension;
  PcmContainer container;
  TagFormat tag_format;
};

/// The first that fits names the outputs whose name the program chooses.
constexpr PcmFileType kPcmFileTypes[] = {
    {".wav", PcmContainer::wav, TagFormat::wav},    {".flac", PcmContainer::flac, TagFormat::flac},
    {".aiff", PcmContainer::aiff, TagFormat::aiff}, {".aif", PcmContainer::aiff, TagFormat::aiff},
    {".raw", PcmContainer::raw, TagFormat::none},   {".pcm", PcmContainer::raw, TagFormat::none},
};

Result<PcmFileType> choose_file_type(const DecodeOptions& options) {
  const std::string extension = extension_of(named_output(options.batch));
  for (const PcmFileType& type : kPcmFileTypes) {
    if (options.container ? type.container == options.container : extension.empty() || type.extension == extension) {
      return type;
    }
  }
  return invalid_argument(
      text("{} is not a type that sone decodes to; use .wav, .flac, .aiff or .raw, or give --container", extension));
}

Result<Destination> open_pcm(PcmContainer container, SampleFormat sample_format, AudioInput& input, OutputFile& file) {
  const SourceInfo& source = input.source();
  if (!source.own_codec) {
    return unsupported(text("it is {} ({}), not MPEG audio or AAC; did you mean to encode it{}?", source.container,
                            source.codec, source.tracks > 1 ? ", or another --track" : ""));
  }
  auto output = AudioOutput::create(file, container, input.format(), sample_format);
  SONE_TRY(output);
  return Destination{std::move(*output), text("{} to {}", source.codec, sample_format_name(sample_format))};
}

}  // namespace

ExitStatus run_decode(const DecodeOptions& options) {
  const auto type = choose_file_type(options);
  if (!type) return fail("", type.error());
  const Direction direction{
      .encodes = false,
      .clips = options.sample_format != SampleFormat::f32,
      .extension = std::string(type->extension),
      .tag_format = type->tag_format,
      .side_input = {},
      .open_output = [&](AudioInput& input, OutputFile& file, int /*threads*/, std::optional<float> /*quality*/) {
        return open_pcm(type->container, options.sample_format, input, file);
      }};
  return run_batch(options, direction);
}

}  // namespace sone::app
