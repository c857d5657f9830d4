#include "apps/batch/batch.h"
#include "apps/batch/plan.h"
#include "apps/commands.h"
#include "apps/system/text.h"
#include "apps/voice_over.h"
#include "codec/status.h"
#include "sone/encoder.h"

namespace sone::app {
namespace {

class EncodedOutput final : public AudioOutput {
 public:
  explicit EncodedOutput(FileEncoder encoder) : encoder_(std::move(encoder)) {}

  Status write(std::span<const float> pcm) override { return blame_input(encoder_.write(pcm)); }
  Status finish() override { return encoder_.finish(); }

 private:
  /// Samples that are not numbers are a wrong argument to the library, but bad input to the program.
  static Status blame_input(Status status) {
    return !status && status.error().code == ErrorCode::invalid_argument ? invalid_data(status.error().message)
                                                                         : status;
  }

  FileEncoder encoder_;
};

std::string describe(const EncoderConfig& config, const EncoderInfo& info) {
  const std::string rate =
      config.rate_mode == RateMode::quality
          ? text("quality {:g}", config.quality)
          : text("{} {:g}", config.rate_mode == RateMode::average ? "ABR" : "CBR", config.bitrate_bps / 1e3);
  const std::string wait = info.max_wait_samples ? text(", live within {:.0f} ms",
                                                        1e3 * *info.max_wait_samples / config.format.sample_rate_hz)
                                                 : "";
  return text("{} {}{}, {:.1f} kHz wide", name(config.codec), rate, wait, info.bandwidth_hz / 1e3);
}

Result<Destination> open_encoder(const EncoderRequest& request, bool keep_rate, AudioInput& input, OutputFile& file,
                                 int threads) {
  auto config = choose_config(request, input.format(), keep_rate);
  SONE_TRY(config);
  config->threads = threads;
  if (config->format != input.format()) input.set_sample_rate(config->format.sample_rate_hz);
  auto encoder = FileEncoder::create(*config, file);
  SONE_TRY(encoder);
  std::string description = describe(*config, encoder->info());
  Result<std::unique_ptr<AudioOutput>> output{std::make_unique<EncodedOutput>(std::move(*encoder))};
  if (config->aac.voice_over) output = join_voice_over(request.voice_over, config->format, std::move(*output));
  SONE_TRY(output);
  constexpr int kHighestCommonRateHz = 48000;
  const bool is_unasked_high_rate =
      config->format.sample_rate_hz > kHighestCommonRateHz && !keep_rate && !request.max_rate_hz;
  return Destination{std::move(*output), std::move(description),
                     is_unasked_high_rate ? "many players stop at 48 kHz: see --max-rate 48000" : ""};
}

TagFormat tag_format_for(Container container) {
  if (container == Container::mp4) return TagFormat::mp4;
  return container == Container::mpa || container == Container::adts ? TagFormat::id3 : TagFormat::none;
}

}  // namespace

ExitStatus run_encode(const EncodeOptions& options) {
  const auto request = choose_container(options.encoder, named_output(options.batch));
  if (!request) return fail("", request.error());
  if (options.level.is_wanted()) {
    if (request->config.live)
      return fail("",
                  invalid_argument("--loudness and --replaygain hear all of the input first, and so cannot be live"));
    if (const Status loaded = check_loudness_library(); !loaded) return fail("", loaded.error());
  }
  const Direction direction{
      .encodes = true,
      .clips = false,
      .extension = std::string(extension_for(*request)),
      .tag_format = tag_format_for(*request->container),
      .side_input = request->voice_over,
      .live = request->config.live,
      .open_output = [&](AudioInput& input, OutputFile& file, int threads, std::optional<float> quality) {
        EncoderRequest resolved = *request;
        resolved.config.quality = quality.value_or(resolved.config.quality);
        return open_encoder(resolved, options.input.sample_rate_hz != 0, input, file, threads);
      }};
  return run_batch(options, direction);
}

}  // namespace sone::app
